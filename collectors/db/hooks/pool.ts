import { contain } from '../../../src/profiler/faults.ts'
import type { Connection } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { Method, Patches } from './driver-patches.ts'
import { inThisContext } from './observe.ts'
import { disowning, handOver, type Origin, siteOf } from './origin.ts'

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
  onClient?(client: Client, pool: object): void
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
    patches.hook(prototype, name, (_pool, args, callee) => {
      const log = patches.log()
      if (!log) return undefined
      asking = { log, site: siteOf(log, callee), args }
      return {
        returned() {
          asking = undefined
        },
      }
    })
  }

  function lent(pool: object, client: Client, log: QueryLog | undefined, since: number): void {
    driver.onClient?.(client, pool)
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

  patches.hook<object>(prototype, driver.lend, (pool, [callback, ...rest]) => {
    const asked = asking
    asking = undefined
    const log = patches.log()
    const since = performance.now()
    if (waiting.has(callback)) return undefined
    if (typeof callback !== 'function') {
      return { settled: (_, client) => client && lent(pool, client, log, since) }
    }
    const receive = inThisContext(function receive(this: unknown, ...given) {
      const [thrown, client] = given
      const proceed = (): unknown => callback.apply(this, given)
      contain('db', () =>
        client ? lent(pool, client, log, since) : refused(pool, asked, thrown, since),
      )
      if (client && asked) return handOver(asked, proceed)
      if (!driver.lendsInline || !log) return proceed()
      const releasedAt = contain('db', () => log.site(receive))
      return disowning(releasedAt, proceed)
    })
    waiting.add(receive)
    return { args: [receive, ...rest] }
  })
}
