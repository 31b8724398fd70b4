import { formChannel } from '../../events/application.ts'
import { bodyFormat, readBody } from '../controllers/body.ts'
import { contextOf, type MvcEvent } from '../cycle/event.ts'

interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

type Outcome<Data> =
  { readonly value: Data; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

/** The part of the Standard Schema interface that is used here. */
interface Schema<Data> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown) => Outcome<Data> | Promise<Outcome<Data>>
  }
}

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

function byField(issues: readonly Issue[]): FormResult['errors'] {
  const errors = new Map<string, string[]>()
  for (const { message, path = [] } of issues) {
    const field = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.')
    errors.set(field, [...(errors.get(field) ?? []), message])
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
    const submitted = c ? await readBody(c) : input
    const values = typeof submitted === 'object' ? { ...submitted } : {}
    const result = await standard.validate(submitted)
    if (formChannel.hasSubscribers) {
      const target = c ? (bodyFormat(c) ?? 'form') : 'input'
      formChannel.publish({ target, vendor: standard.vendor, submitted, result })
    }
    return result.issues
      ? { submitted: true, valid: false, data: undefined, values, errors: byField(result.issues) }
      : { submitted: true, valid: true, data: result.value, values, errors: {} }
  }
}
