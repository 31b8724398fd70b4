import { html } from 'hono/html'
import type { HtmlEscapedString } from 'hono/utils/html'
import { BOX_MARKER } from '../../input/fields.ts'
import type { FormResult } from '../plugins/form.ts'
import { attributes } from './attributes.ts'
import { type Choice, choicesOf } from './choices.ts'
import { toBoolean } from './conversions.ts'
import { idOf, inWords, isPassword, keysIn, ownsErrors } from './names.ts'
import { valueAt } from './schema.ts'
import { textOf } from './value-text.ts'

export type Markup = HtmlEscapedString | Promise<HtmlEscapedString>

/** The result of `form()`, or as much of it as it takes to draw the form. */
export type FormState = Pick<FormResult, 'values' | 'errors'> & { submitted?: boolean }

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
  /** Shown until the form has been submitted. For a lone checkbox, what it sends, or a boolean. */
  value?: unknown
  /** Its place, from 0, among inputs that share a name such as `tags[]`. `Form` counts them. */
  index?: number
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
  const { form, name, options, hint, value, index, children: _, ...others } = props
  const {
    label = inWords(name),
    id = idOf(name, index),
    type = defaultType(props),
    ...rest
  } = others
  const errors = Object.entries(form.errors)
    .filter(([key]) => ownsErrors(props, key))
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
  // A disabled field is never sent, so it stays as it began.
  const isFresh = Boolean(rest.disabled) || !(form.submitted ?? Object.keys(form.values).length > 0)
  const isBox = kind === 'checkbox' || kind === 'radio'
  const isLoneBox = isBox && !options
  const textsOf = (all: unknown): string[] =>
    [all].flat().flatMap((each) => textOf(each, kind) ?? [])
  const isItem = index !== undefined && !isBox && !rest.multiple
  const initial = isItem && Array.isArray(value) ? value[index] : value
  const submitted = isItem ? [sent].flat()[index] : sent
  const current =
    (rest.disabled ? initial : undefined) ?? submitted ?? (isFresh ? initial : undefined)
  const texts = textsOf(isLoneBox ? sent : current)
  const unlisted =
    kind === 'select' ? [...textsOf(initial), ...texts] : textsOf(initial).filter(Boolean)
  const chosen = choicesOf(name, options ?? [], unlisted).map((choice) => ({
    ...choice,
    isChosen: texts.includes(choice.value) || (current === null && choice.value === ''),
  }))
  const canBeCleared =
    !rest.disabled && (kind === 'checkbox' || (kind === 'select' && rest.multiple))
  const marker = canBeCleared
    ? html`<input${attributes({ type: 'hidden', name: BOX_MARKER, value: name })}>`
    : ''
  const labelled = (control: Markup): Markup =>
    html`<div class="field"><label for="${id}">${label}</label>${control}${marker}${notes}</div>`

  if (kind === 'hidden') {
    return html`<input${attributes({ type, id, ...shared, value: textOf(initial) ?? texts[0] })}>${notes}`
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
    return html`<fieldset class="field" id="${id}"><legend>${label}</legend>${items}${marker}${notes}</fieldset>`
  }
  if (isLoneBox) {
    const isState = kind === 'checkbox' && typeof value === 'boolean'
    const own = isState ? undefined : textOf(value)
    const isSent =
      texts.includes(own ?? 'on') ||
      (kind === 'checkbox' && (own === undefined || sent === true) && toBoolean(sent))
    const checked = isFresh && sent === undefined ? (rest.checked ?? (isState && value)) : isSent
    return html`<div class="field"><label><input${attributes({ type, id, ...shared, value: own, checked })}> ${label}</label>${marker}${notes}</div>`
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
