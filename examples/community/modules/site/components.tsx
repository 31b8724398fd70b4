import type { Child } from 'hono/jsx'
import type { JSX } from 'hono/jsx/jsx-runtime'
import type { FormResult } from 'hono-lantern/mvc'

/** What it takes to draw a form again. */
export type FormState = Pick<FormResult, 'values' | 'errors'>

export function Heading({ title, children }: { title: string; children?: Child }): JSX.Element {
  return (
    <div class="heading">
      <h1>{title}</h1>
      {children && <p>{children}</p>}
    </div>
  )
}

export function Avatar({ member }: { member: { id: number; name: string } }): JSX.Element {
  const [initial] = member.name.split(/\s+/).at(-1) ?? ''
  return (
    <span class="avatar" data-hue={member.id % 6} title={member.name} aria-hidden="true">
      {initial}
    </span>
  )
}

interface FieldProps {
  form: FormState
  name: string
  label: string
  type?: 'text' | 'email' | 'password' | 'file'
  hint?: string
  autocomplete?: string
  accept?: string
}

/** An input with its errors beside it. A password is never sent back. */
export function Field({
  form,
  name,
  label,
  type = 'text',
  hint,
  ...rest
}: FieldProps): JSX.Element {
  const sent = form.values[name]
  const error = form.errors[name]?.[0]
  const note = error ?? hint
  return (
    <div class="field">
      <label for={name}>{label}</label>
      <input
        id={name}
        name={name}
        type={type}
        value={type !== 'password' && typeof sent === 'string' ? sent : undefined}
        aria-invalid={error ? 'true' : undefined}
        aria-describedby={note && `${name}-note`}
        required
        {...rest}
      />
      {note && (
        <p id={`${name}-note`} class={error ? 'error' : 'hint'}>
          {note}
        </p>
      )}
    </div>
  )
}

/** The errors that belong to no one field. */
export function FormErrors({ form }: { form: FormState }): JSX.Element {
  return (
    <>
      {form.errors['']?.map((text) => (
        <p class="flash" data-kind="error" role="alert">
          {text}
        </p>
      ))}
    </>
  )
}
