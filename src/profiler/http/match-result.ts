import type { Context, Handler } from 'hono'

/** A handler and its route, as the router holds them. Entries are shared between requests. */
export type MatchedEntry = [[Handler, unknown], unknown]

const keys = new WeakMap<object, symbol | null>()

/**
 * The list that Hono is dispatching from, which it keeps under a private symbol. Where that has
 * changed this gives `undefined`, and handlers are listed but not timed.
 */
export function dispatchList(c: Context): MatchedEntry[] | undefined {
  const request = c.req as unknown as Record<symbol, MatchedEntry[][] | undefined>
  const prototype: object = Object.getPrototypeOf(request)
  let key = keys.get(prototype)
  if (key === undefined) {
    const holdsHandlers = (symbol: symbol): boolean =>
      typeof request[symbol]?.[0]?.[0]?.[0]?.[0] === 'function'
    key = Object.getOwnPropertySymbols(prototype).find(holdsHandlers) ?? null
    keys.set(prototype, key)
  }
  const list = key === null ? undefined : request[key]?.[0]
  return list && !Object.isFrozen(list[0]?.[0]) ? list : undefined
}
