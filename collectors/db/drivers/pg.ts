import type { Method } from '../../patching/patches.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import {
  begin,
  type Finish,
  finishOnCallback,
  finishOnResult,
  finishOnThrow,
  observeCalls,
} from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { hookPool } from '../hooks/pool.ts'
import { connectionsBy } from '../record/connection.ts'
import { followSettings, settingsKey } from '../record/session-settings.ts'
import { type Client, explainLike, notePool, type Result } from './pg-explain.ts'
import { hookValueMapper, mayBeOtherThanBytea, pgLiteral } from './pg-values.ts'

const connectionOf = connectionsBy((client: Client) => ({
  name: `${client.host}:${client.port}/${client.database}`,
  session: client,
  driver: 'pg',
  dialect: 'postgres',
  freeAt: 0,
  literal: pgLiteral,
  isDoubtful: mayBeOtherThanBytea,
  explain: explainLike(client),
}))

function statementOf([config, values]: unknown[], client?: Client) {
  // pg-query-stream keeps its statement in a cursor.
  const { text, name, values: own } = Object(Object(config).cursor ?? config)
  const named = typeof name === 'string' && client?.connection?.parsedStatements?.[name]
  const sql: unknown = typeof config === 'string' ? config : (text ?? named)
  if (typeof sql !== 'string') return undefined
  return { sql, params: (typeof values !== 'function' && values) || own || [] }
}

function rowsOf(result: Result | Result[]): number | null {
  const counts = [result].flat().flatMap(({ rowCount }) => rowCount ?? [])
  return counts.length > 0 ? counts.reduce((sum, count) => sum + count) : null
}

/** A cursor, a stream or a `Query`: the client reports to it through these methods. */
function followSubmittable(submittable: object, finish: Finish): void {
  let rows = 0
  observeCalls(submittable, 'handleDataRow', () => rows++)
  observeCalls(submittable, 'handlePortalSuspended', () => {})
  observeCalls(submittable, 'handleCommandComplete', (message?: { text?: string }) => {
    rows ||= Number(/\d+$/.exec(message?.text ?? '')?.[0] ?? 0)
  })
  observeCalls(submittable, 'handleError', (thrown: unknown) => finish({ failure: { thrown } }))
  observeCalls(submittable, 'handleReadyForQuery', () => finish({ rows }))
}

export function hookPgClient(patches: DriverPatches, prototype: unknown): void {
  patches.hook<Client>(prototype, 'query', (client, args, callee) => {
    const [config] = args
    const statement = client && statementOf(args, client)
    if (!statement) return undefined
    hookValueMapper(patches, client.connection)
    const settings = followSettings(client, statement, 'postgres')
    const { user, options } = client.connectionParameters ?? {}
    const log = patches.log()
    const call = log && {
      ...statement,
      connection: connectionOf(client),
      site: siteOf(log, callee),
      schema: `${user} ${options} ${settingsKey(settings)}`,
      explain: explainLike(client, settings),
      streamed: typeof (config.cursor ?? config).read === 'function',
    }
    const finish = begin(log, call)
    if (typeof config.submit === 'function') {
      followSubmittable(config, finish)
      return { returned: finishOnThrow(finish) }
    }
    const at = args.findLastIndex((each) => typeof each === 'function')
    const callback: unknown = args[at] ?? config.callback
    if (typeof callback !== 'function') return log && { settled: finishOnResult(finish, rowsOf) }
    const value = finishOnCallback(callback as Method, finish, rowsOf)
    // The config is the app's, which may use it again.
    const changed = at >= 0 ? value : Object.create(config, { callback: { value, writable: true } })
    return { args: args.with(Math.max(at, 0), changed), returned: finishOnThrow(finish) }
  })
}

export function hookPgPool(patches: DriverPatches, prototype: unknown): void {
  hookPool<Client>(patches, prototype, {
    acquire: 'connect',
    shortcuts: ['query'],
    acquiresInRelease: true,
    unreached: { name: 'PostgreSQL', driver: 'pg', dialect: 'postgres' },
    connectionOf,
    statementOf,
    onClient: notePool,
  })
}
