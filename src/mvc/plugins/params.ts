import { readBody } from '../controllers/body.ts'
import { contextOf, type MvcEvent } from '../cycle/event.ts'

interface Lookup {
  (name: string): string | undefined
  <Fallback>(name: string, fallback: Fallback): string | Fallback
}

/** `params(name)` gives a parameter of the route, or an argument or flag of the command. */
export interface Params extends Lookup {
  query: Lookup
  header: Lookup
  /** The JSON or form body. */
  body(): Promise<unknown>
}

const lookup = (find: (name: string) => string | undefined): Lookup =>
  ((name: string, fallback?: unknown) => find(name) ?? fallback) as Lookup

export function params(event: MvcEvent): Params {
  const fromRoute = lookup((name) => {
    const all = event.match?.params ?? {}
    return Object.hasOwn(all, name) ? all[name] : undefined
  })
  return Object.assign(fromRoute, {
    query: lookup((name) => event.c?.req.query(name)),
    header: lookup((name) => event.c?.req.header(name)),
    body: () => readBody(contextOf(event, 'params')),
  })
}
