import { contain } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import type { Connection } from '../record/connection.ts'
import type { QueryLog } from '../record/query-log.ts'
import type { DriverPatches } from './driver-patches.ts'
import { bindContext } from './observe.ts'
import { ignoringSite, type Origin, siteOf, withOrigin } from './origin.ts'

export interface PoolDriver<Client> {
  /** The method that acquires a client, and gives it to a callback or as a promise. */
  acquire: string
  /** The methods that acquire a client for just one statement. */
  shortcuts: string[]
  /** The pool calls the next waiter synchronously, inside the previous user's `release()`. */
  acquiresInRelease: boolean
  /** Stands in for a database that was never reached. */
  unreached: Connection
  connectionOf(client: Client): Connection
  statementOf(args: unknown[]): { sql: string; params: unknown } | undefined
  onClient?(client: Client, pool: object): void
}

/** The call of a shortcut such as `pool.query()` that is on the stack, about to acquire a client. */
let runningShortcut: (Origin & { args: unknown[] }) | undefined
/** mysql2 asks again with the same callback when the connection that it waited for is lost. */
const waiting = new WeakSet<Method>()

/** Times the wait for a client, and carries the request and the user's line across it. */
export function hookPool<Client extends object>(
  patches: DriverPatches,
  prototype: unknown,
  driver: PoolDriver<Client>,
): void {
  const lastConnection = new WeakMap<object, Connection>()

  for (const name of driver.shortcuts) {
    patches.hook(prototype, name, (_pool, args, callee) => {
      const log = patches.log()
      if (!log) return undefined
      runningShortcut = { log, site: siteOf(log, callee), args }
      return {
        returned() {
          runningShortcut = undefined
        },
      }
    })
  }

  function onAcquired(
    pool: object,
    client: Client,
    log: QueryLog | undefined,
    since: number,
  ): void {
    driver.onClient?.(client, pool)
    lastConnection.set(pool, driver.connectionOf(client))
    log?.waited(client, performance.now() - since)
  }

  function onFailed(
    pool: object,
    shortcut: typeof runningShortcut,
    thrown: unknown,
    since: number,
  ): void {
    const statement = shortcut && driver.statementOf(shortcut.args)
    if (!shortcut?.log || !statement) return
    const session = {}
    const connection = { ...(lastConnection.get(pool) ?? driver.unreached), session }
    shortcut.log.waited(session, performance.now() - since)
    const outcome = { failure: { thrown }, durationMs: 0 }
    shortcut.log.add({ ...statement, connection, site: shortcut.site }, outcome)
  }

  patches.hook<object>(prototype, driver.acquire, (pool, [callback, ...rest]) => {
    const shortcut = runningShortcut
    runningShortcut = undefined
    const log = patches.log()
    const since = performance.now()
    if (waiting.has(callback)) return undefined
    if (typeof callback !== 'function') {
      return { settled: (_, client) => client && onAcquired(pool, client, log, since) }
    }
    const receive = bindContext(function receive(this: unknown, ...given) {
      const [thrown, client] = given
      const proceed = (): unknown => callback.apply(this, given)
      contain('db', () =>
        client ? onAcquired(pool, client, log, since) : onFailed(pool, shortcut, thrown, since),
      )
      if (client && shortcut) return withOrigin(shortcut, proceed)
      if (!driver.acquiresInRelease || !log) return proceed()
      const releasedAt = contain('db', () => log.site(receive))
      return ignoringSite(releasedAt, proceed)
    })
    waiting.add(receive)
    return { args: [receive, ...rest] }
  })
}
