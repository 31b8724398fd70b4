import { html } from 'hono/html'

/** Attributes as markup, each after a space. `true` gives a bare name, and `false` leaves it out. */
export function attributes(values: Record<string, unknown>): unknown[] {
  return Object.entries(values).map(([name, value]) => {
    if (!/^[a-z@:][\w:.@-]*$/i.test(name)) {
      throw new TypeError(`${JSON.stringify(name)} cannot be the name of an attribute.`)
    }
    if (value == null) return ''
    if (typeof value === 'boolean' && !name.startsWith('aria-')) return value ? html` ${name}` : ''
    return html` ${name}="${String(value)}"`
  })
}
