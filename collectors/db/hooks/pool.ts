import type { Connection } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import { inThisContext, settled } from './observe.ts'
import { disowning, handOver, type Origin, siteOf } from './origin.ts'
import type { Method, Patches } from './patches.ts'

export interface PoolDriver<Client> {
  /** The method that lends a client, to a callback or as a promise. */
  lend: string
  /** The methods that borrow a client for one statement. */
  shortcuts: string[]
  /** A client is lent from within the `release()` of the one who had it. */
  lendsInline: boolean
  /** Stands in for a database that was never reached. */
  unreached: Connection
  connectionOf(client: Client): Connection
  statementOf(args: unknown[]): { sql: string; params: unknown } | undefined
  onClient?(client: Client): void
}

/** A shortcut's call, while it asks its own pool for a client. */
let asking: (Origin & { args: unknown[] }) | undefined
/** mysql2 asks again with the same callback when the connection that it waited for is lost. */
const waiting = new WeakSet<Method>()

/** Times the wait for a client, and carries the request and the user's line across it. */
export function hookPool<Client extends object>(
  patches: Patches,
  prototype: unknown,
  driver: PoolDriver<Client>,
): void {
  const lastLent = new WeakMap<object, Connection>()

  for (const name of driver.shortcuts) {
    patches.method(prototype, name, (original) => {
      return function shortcut(this: unknown, ...args) {
        const log = patches.log()
        if (!log) return original.apply(this, args)
        asking = { log, site: siteOf(log, shortcut), args }
        try {
          return original.apply(this, args)
        } finally {
          asking = undefined
        }
      }
    })
  }

  function lent(pool: object, client: Client, log: QueryLog | undefined, since: number): void {
    driver.onClient?.(client)
    lastLent.set(pool, driver.connectionOf(client))
    log?.waited(client, performance.now() - since)
  }

  function refused(pool: object, asked: typeof asking, thrown: unknown, since: number): void {
    const statement = asked && driver.statementOf(asked.args)
    if (!asked?.log || !statement) return
    const session = {}
    const connection = { ...(lastLent.get(pool) ?? driver.unreached), session }
    asked.log.waited(session, performance.now() - since)
    const outcome = { failure: { thrown }, durationMs: 0 }
    asked.log.add({ ...statement, connection, site: asked.site }, outcome)
  }

  patches.method<object>(prototype, driver.lend, (original) => {
    return function lend(...args) {
      const [callback] = args
      const log = patches.log()
      const since = performance.now()
      const asked = asking
      asking = undefined
      if (waiting.has(callback)) return original.apply(this, args)
      if (typeof callback !== 'function') {
        const result = original.apply(this, args)
        if (typeof result?.then !== 'function') return result
        return settled<Client>(result, (_, client) => client && lent(this, client, log, since))
      }
      const pool = this
      const receive = inThisContext(function receive(this: unknown, ...given) {
        const [thrown, client] = given
        const proceed = (): unknown => callback.apply(this, given)
        if (client) lent(pool, client, log, since)
        else refused(pool, asked, thrown, since)
        if (client && asked) return handOver(asked, proceed)
        return driver.lendsInline && log ? disowning(log.site(receive), proceed) : proceed()
      })
      waiting.add(receive)
      return original.call(this, receive, ...args.slice(1))
    }
  })
}
