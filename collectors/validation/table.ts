import { MASK, type Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/internal.ts'
import { type Field, type Fields, MAX_FIELDS } from './fields.ts'
import type { Problem } from './problems.ts'

const MAX_MESSAGES = 20

export interface FieldRow {
  /** `address.city` for a nested one. */
  name: string
  /** Absent if it was not sent, or the input is unknown. */
  submitted?: unknown
  /** Absent if the validator gave no value for it. */
  cleaned?: unknown
  errors: string[]
}

interface Validation {
  submitted: Fields
  cleaned: Fields
  problems: Problem[]
  target: string | undefined
}

/** One row for each field, in the order submitted. Past the limit, those with errors are kept. */
export function tabulate({ submitted, cleaned, problems, target }: Validation, scope: Scope) {
  const mask = maskerOf(scope).forForm(
    [...submitted.values(), ...cleaned.values()],
    target === 'cookie',
  )
  const show = (field: Field): unknown => (mask.hides(field) ? MASK : field.shown)
  // A request has many headers and cookies, so only those that the validator spoke of are listed.
  const relevantOnly =
    (target === 'header' || target === 'cookie') && cleaned.size + problems.length > 0
  const messages = new Map<string, string[]>()
  for (const { path, message } of problems) {
    const list = messages.get(path.join('.')) ?? []
    if (list.length < MAX_MESSAGES) list.push(mask.message(message.slice(0, 1000)))
    messages.set(path.join('.'), list)
  }
  const errors = messages.get('') ?? []
  messages.delete('')
  const sent = relevantOnly ? [] : submitted.keys()
  const names = [...new Set([...sent, ...cleaned.keys(), ...messages.keys()])]
  if (names.length > MAX_FIELDS) names.sort((a, b) => +messages.has(b) - +messages.has(a))
  const fields = names.slice(0, MAX_FIELDS).map((name): FieldRow => {
    // Hono gives headers in lower case, whatever the schema calls them.
    const before = submitted.get(name) ?? (relevantOnly && submitted.get(name.toLowerCase()))
    const after = cleaned.get(name)
    return {
      name,
      ...(before && { submitted: show(before) }),
      ...(after && { cleaned: show(after) }),
      errors: messages.get(name) ?? [],
    }
  })
  return { errors, omittedFields: names.length - fields.length, fields }
}
