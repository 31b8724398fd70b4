import { html } from 'hono/html'
import { attributes } from './attributes.ts'
import { Field, type FieldOptions, type FormState, type Markup } from './field.ts'
import { inWords, ownsErrors } from './names.ts'

export interface FormProps {
  form: FormState
  /** Each is what `Field` takes, or only a name. */
  fields?: readonly (FieldOptions | string)[]
  /** The text of the button, or `false` for none. Default: "Submit" if there are no children. */
  submit?: string | false
  /** Drawn after the fields. */
  children?: unknown
  /** Any other attribute goes on the form. */
  [attribute: string]: unknown
}

/**
 * Draws a whole form. Errors that none of its `fields` shows are listed at the top.
 * @example <Form form={result} fields={['title', { name: 'year', type: 'number' }]} submit="Save" />
 */
export function Form({ form, fields, children, submit, ...rest }: FormProps): Markup {
  const all = withIndexes(
    (fields ?? []).map((field) => (typeof field === 'string' ? { name: field } : field)),
  )
  // Without `fields`, the children draw the fields and their errors.
  const isUnshown = (key: string): boolean =>
    key === '' || (fields !== undefined && !all.some((field) => ownsErrors(field, key)))
  const alerts = Object.entries(form.errors)
    .filter(([key]) => isUnshown(key))
    .flatMap(([key, messages = []]) =>
      messages.map((text) => (key ? `${inWords(key)}: ${text}` : text)),
    )
    .map((text) => html`<p class="error" role="alert">${text}</p>`)
  const inputs = all.map((field) => Field({ ...field, form }))
  const hasFile = all.some(({ type }) => type === 'file')
  const own = { method: 'post', enctype: hasFile ? 'multipart/form-data' : undefined, ...rest }
  const caption = submit ?? (children === undefined && 'Submit')
  const button = caption && html`<button type="submit">${caption}</button>`
  return html`<form${attributes(own)}>${alerts}${inputs}${children}${button}</form>`
}

/** Numbers the fields that share a name, as their values are sent. Disabled ones send none. */
function withIndexes(fields: FieldOptions[]): FieldOptions[] {
  const positions = [...fields.entries()].sort(
    ([, a], [, b]) => Number(Boolean(a.disabled)) - Number(Boolean(b.disabled)),
  )
  return fields.map((field, at) => {
    const namesakes = positions.filter(([, { name }]) => name === field.name)
    if (namesakes.length === 1) return field
    return { index: namesakes.findIndex(([position]) => position === at), ...field }
  })
}
