import { ValidationError } from 'hono-lantern/broker'
import { view } from 'hono-lantern/mvc'
import type { FormState } from './components.tsx'

/** Shows a form: empty at first, and with status 422 once it has errors. */
export function formView(name: string, title: string, { values, errors }: FormState) {
  const status = Object.keys(errors).length > 0 ? 422 : 200
  return view(name, { title, form: { values, errors } }, { status })
}

/** Puts a service's objections beside the form's fields. Any other error goes on its way. */
export function withObjections({ values }: FormState, error: unknown): FormState {
  if (!(error instanceof ValidationError)) throw error
  return { values, errors: error.details as FormState['errors'] }
}
