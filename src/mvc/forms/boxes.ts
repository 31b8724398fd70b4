import { pathOf } from '../../input/field-names.ts'
import {
  addAlias,
  type Entry,
  type Fields,
  mergeFields,
  nestFields,
  type SentForm,
} from '../../input/fields.ts'
import { convert, expectedType, toBoolean } from './conversions.ts'
import { keysIn } from './names.ts'
import { type Validate, valueAt } from './schema.ts'
import { convertFields, type Validated, validateFields } from './validate-fields.ts'

/** Stands in for a box's value. No schema expects one, so its issue tells what it does expect. */
class Probe {
  expected: string | undefined
}

/**
 * Validates a form whose checkboxes may be named by markers. If the schema wants a boolean or a
 * list, it gets what the box shows, so that a default cannot undo the clearing of a box.
 */
export async function validateForm<Data>(
  validate: Validate<Data>,
  fields: Fields,
  sent: SentForm,
): Promise<Validated<Data>> {
  // Other inputs, such as `tags[0]` beside `tags[]`, may have filled the same list.
  const isTicked = (name: string): boolean =>
    Object.hasOwn(sent.flat, name) || valueAt(fields, keysIn(name)) !== undefined
  const hasOwnValue = (name: string): boolean =>
    typeof sent.flat[name] === 'string' && toBoolean(sent.flat[name]) === undefined
  // Nothing tells which of the rows `rows[][done]` an absent box belongs to.
  const unclear = [...sent.boxes].filter(
    (name) => !/\[\]./.test(name) && (!isTicked(name) || hasOwnValue(name)),
  )
  const states = new Map<string, unknown>()
  for (const [name, { expected }] of await probe(validate, fields, sent, unclear)) {
    if (expected === 'boolean' || expected === 'true') states.set(name, isTicked(name))
    else if (expected === 'array' && !isTicked(name)) states.set(name, [])
  }
  const run = (): Promise<Validated<Data>> =>
    validateFields(validate, withValues(fields, sent, states), {
      ...sent.flat,
      ...Object.fromEntries(states),
    })
  const first = await run()
  // A schema that coerces takes the probe too. Its default shows only in its output.
  const output = first.result.issues ? undefined : first.result.value
  const undone = unclear.filter((name) => !isTicked(name) && valueAt(output, keysIn(name)) === true)
  for (const name of undone) states.set(name, false)
  return undone.length > 0 ? run() : first
}

async function probe(
  validate: Validate<unknown>,
  fields: Fields,
  sent: SentForm,
  names: string[],
): Promise<Map<string, Probe>> {
  const probes = new Map(names.map((name) => [name, new Probe()]))
  if (probes.size === 0) return probes
  try {
    await convertFields(validate, withValues(fields, sent, probes), (value, issue) => {
      if (!(value instanceof Probe)) return convert(value, issue)
      value.expected ??= expectedType(issue)
      return value
    })
  } catch {
    // The schema's own code may throw on a probe. If it throws on the real input, that is reported.
  }
  return probes
}

/** The fields with other values under some names. The rest stay, as the app may have changed them. */
function withValues(fields: Fields, { entries }: SentForm, values: Map<string, unknown>): Fields {
  const roots = new Set([...values.keys()].map((name) => pathOf(name)[0]))
  const changed = nestFields([
    ...entries.filter(([name]) => !values.has(name) && roots.has(pathOf(name)[0])),
    ...[...values].map(([name, value]): Entry => [name.replace(/\[\]$/, ''), value]),
  ])
  for (const [name, value] of values) addAlias(changed, name, value)
  return mergeFields(fields, changed)
}
