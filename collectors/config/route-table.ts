import type { Context } from 'hono'
import { LinearRouter } from 'hono/router/linear-router'
import { PatternRouter } from 'hono/router/pattern-router'
import { RegExpRouter } from 'hono/router/reg-exp-router'
import { TrieRouter } from 'hono/router/trie-router'
import type { RouterRoute } from 'hono/types'
import { matchedRoutes } from '../../src/hono/match-result.ts'

/** Kept for the process, since a reload must not forget the apps that are already running. */
const TABLES = Symbol.for('hono-lantern.route-tables')
const holder = globalThis as { [TABLES]?: WeakMap<object, RouterRoute[]> }

/**
 * A middleware is never told its app, so the routes are noted as they are added to a router. The
 * default router adds them all at its first request; this hook is in place by then.
 */
export function watchRouters(): () => void {
  holder[TABLES] ??= new WeakMap()
  const tables = holder[TABLES]
  const undos = [RegExpRouter, TrieRouter, LinearRouter, PatternRouter].map(({ prototype }) => {
    const { add } = prototype
    prototype.add = function (this: object, method: string, path: string, entry: unknown) {
      const route: unknown = Array.isArray(entry) && entry[1]
      if (typeof route === 'object' && route !== null) {
        const table = tables.get(this) ?? []
        table.push(route as RouterRoute)
        tables.set(this, table).set(route, table)
      }
      return Reflect.apply(add, this, [method, path, entry])
    }
    return () => {
      prototype.add = add
    }
  })
  return () => {
    for (const undo of undos) undo()
  }
}

/** All routes of the request's app, or `undefined` if its router is not one of Hono's own. */
export function routeTableOf(c: Context): RouterRoute[] | undefined {
  const last = matchedRoutes(c).at(-1)
  return last && holder[TABLES]?.get(last)
}
