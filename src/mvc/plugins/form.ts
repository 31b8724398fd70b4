import { formChannel } from '../../events/application.ts'
import { bodyFormat } from '../../input/body.ts'
import { asSent, mergeFields } from '../../input/fields.ts'
import { isObject } from '../../options/rules.ts'
import { readBody } from '../controllers/body.ts'
import { contextOf, type MvcEvent } from '../cycle/event.ts'
import { validateForm } from '../forms/boxes.ts'
import { type Issue, keysOf, type Schema, valueAt } from '../forms/schema.ts'

/** All that is needed to act on a form, or to draw it again. */
export type FormResult<Data = unknown> = {
  /** False for a GET, which is neither valid nor has errors. */
  submitted: boolean
  /** As they were sent. */
  values: Record<string, unknown>
  /** Messages by field: `address.city` for a nested one, and `''` for the form as a whole. */
  errors: Record<string, string[] | undefined>
} & ({ valid: true; data: Data } | { valid: false; data: undefined })

/** Validates the request's body, or `input` if it is given, with any Standard Schema. */
export type Form = <Data>(schema: Schema<Data>, input?: unknown) => Promise<FormResult<Data>>

/** Rows that were sent as 3 and 7 are items 0 and 1 to the schema. Errors go by the sent numbers. */
function fieldOf(issue: Issue, values: unknown): string {
  const sent: string[] = []
  for (const key of keysOf(issue)) {
    const parent = valueAt(values, sent)
    const row = typeof key === 'number' && isObject(parent) ? Object.keys(parent)[key] : undefined
    sent.push(row ?? String(key))
  }
  return sent.join('.')
}

function byField(issues: readonly Issue[], values: unknown): FormResult['errors'] {
  const errors = new Map<string, string[]>()
  for (const issue of issues) {
    const field = fieldOf(issue, values)
    errors.set(field, [...(errors.get(field) ?? []), issue.message])
  }
  return Object.fromEntries(errors)
}

export function form(event: MvcEvent): Form {
  return async (schema, input) => {
    const standard = schema?.['~standard']
    if (typeof standard?.validate !== 'function') {
      throw new TypeError('form() takes a Standard Schema, such as one from Zod or Valibot.')
    }
    const c = input === undefined ? contextOf(event, 'form') : undefined
    if (c?.req.method === 'GET' || c?.req.method === 'HEAD') {
      return { submitted: false, valid: false, data: undefined, values: {}, errors: {} }
    }
    const body = c ? await readBody(c) : input
    const sent = asSent(body)
    const values = sent ? mergeFields(body as object) : { ...(typeof body === 'object' && body) }
    const { input: submitted, result } = sent
      ? await validateForm((value) => standard.validate(value), values, sent)
      : { input: body, result: await standard.validate(body) }
    if (formChannel.hasSubscribers) {
      const target = c ? (bodyFormat(c) === 'json' ? 'json' : 'form') : 'input'
      formChannel.publish({ target, vendor: standard.vendor, submitted, result })
    }
    return result.issues
      ? {
          submitted: true,
          valid: false,
          data: undefined,
          values,
          errors: byField(result.issues, values),
        }
      : { submitted: true, valid: true, data: result.value, values, errors: {} }
  }
}
