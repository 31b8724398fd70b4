import { html } from 'hono/html'
import type { HtmlEscapedString } from 'hono/utils/html'
import type { FormResult } from '../plugins/form.ts'
import { attributes } from './attributes.ts'
import { toBoolean } from './conversions.ts'
import { idOf, inWords, isPassword, keysIn, ownsErrors } from './names.ts'
import { valueAt } from './schema.ts'

export type Markup = HtmlEscapedString | Promise<HtmlEscapedString>

/** The result of `form()`, or as much of it as it takes to draw the form. */
export type FormState = Pick<FormResult, 'values' | 'errors'> & { submitted?: boolean }

type Choice = string | number | { value: string | number; label: string }

export interface FieldOptions {
  /** As it is sent, such as `email`, `address.city` or `tags[]`. */
  name: string
  /** Default: the name, in words. */
  label?: string
  /** An input's type, `textarea` or `select`. Default `text`, or `select` if it has `options`. */
  type?: string
  /** The choices of a `select`, or of a group of the type `radio` or `checkbox`. */
  options?: readonly Choice[]
  hint?: string
  /** Shown until the form has been submitted. For a lone checkbox, what it sends. */
  value?: unknown
  /** Default: made of the name. Give one if two forms on a page share a name. */
  id?: string
  /** Any other attribute goes on the input. */
  [attribute: string]: unknown
}

/**
 * Draws a labelled input with the value that was sent, and its errors. It is a hono/jsx component,
 * and a function for `html`.
 * @example <Field form={result} name="email" type="email" required />
 * @example html`${Field({ form: result, name: 'email', type: 'email' })}`
 */
export function Field(props: FieldOptions & { form: FormState }): Markup {
  const { form, name, options, hint, value, children: _, ...others } = props
  const { label = inWords(name), id = idOf(name), type = defaultType(props), ...rest } = others
  const errors = Object.entries(form.errors)
    .filter(([key]) => ownsErrors(name, key))
    .flatMap(([, messages]) => messages ?? [])
  const message = [...new Set(errors)].join(' ')
  const notes = html`${hint && html`<p class="hint" id="${id}-hint">${hint}</p>`}${message && html`<p class="error" id="${id}-error">${message}</p>`}`
  const described = [hint && `${id}-hint`, message && `${id}-error`, rest['aria-describedby']]
  const shared = {
    name,
    ...rest,
    'aria-invalid': message ? 'true' : undefined,
    'aria-describedby': described.filter(Boolean).join(' ') || undefined,
  }

  const kind = type.toLowerCase()
  const sent = valueAt(form.values, [name]) ?? valueAt(form.values, keysIn(name))
  // Once the form has been submitted, a box that was not sent is one that was cleared.
  const isFresh = !(form.submitted ?? Object.keys(form.values).length > 0)
  const isLoneBox = !options && (kind === 'checkbox' || kind === 'radio')
  const current = sent ?? (isFresh && !isLoneBox ? value : undefined)
  const texts = [current].flat().flatMap((each) => textOf(each) ?? [])
  const chosen = (options ?? []).map((choice) => {
    const each = typeof choice === 'object' ? choice : { value: choice, label: choice }
    return { ...each, isChosen: texts.includes(`${each.value}`) }
  })
  const labelled = (control: Markup): Markup =>
    html`<div class="field"><label for="${id}">${label}</label>${control}${notes}</div>`

  if (kind === 'hidden') {
    return html`<input${attributes({ type, id, ...shared, value: textOf(value) ?? texts[0] })}>${notes}`
  }
  if (kind === 'select') {
    const items = chosen.map(
      ({ value, label, isChosen }) =>
        html`<option${attributes({ value, selected: isChosen })}>${label}</option>`,
    )
    return labelled(html`<select${attributes({ id, ...shared })}>${items}</select>`)
  }
  if (options) {
    // On a checkbox, `required` would demand every box of the group.
    const required = kind === 'radio' && rest.required
    const items = chosen.map(
      ({ value, label, isChosen }) =>
        html`<label><input${attributes({ type, ...shared, required, value, checked: isChosen })}> ${label}</label>`,
    )
    return html`<fieldset class="field" id="${id}"><legend>${label}</legend>${items}${notes}</fieldset>`
  }
  if (isLoneBox) {
    const own = textOf(value)
    const isSent =
      texts.includes(own ?? 'on') || ((own === undefined || current === true) && toBoolean(current))
    const checked = isFresh && sent === undefined ? rest.checked : isSent
    return html`<div class="field"><label><input${attributes({ type, id, ...shared, value: own, checked })}> ${label}</label>${notes}</div>`
  }
  const kept = isPassword(props) || kind === 'password' || kind === 'file' ? undefined : texts[0]
  // A browser drops the first line break in a textarea.
  if (kind === 'textarea')
    return labelled(html`<textarea${attributes({ id, ...shared })}>\n${kept}</textarea>`)
  return labelled(html`<input${attributes({ type, id, ...shared, value: kept })}>`)
}

function defaultType(field: FieldOptions): string {
  if (field.options) return 'select'
  return isPassword(field) ? 'password' : 'text'
}

/** Always a plain string, so that no value can pass itself off as markup. */
function textOf(value: unknown): string | undefined {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? `${value}` : undefined
}
