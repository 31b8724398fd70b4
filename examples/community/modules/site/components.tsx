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
