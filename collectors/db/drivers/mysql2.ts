import type { Method } from '../../patching/patches.ts'
import type { DriverPatches } from '../hooks/driver-patches.ts'
import {
  begin,
  type Finish,
  finishOnCallback,
  finishOnThrow,
  observeCalls,
} from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { hookPool } from '../hooks/pool.ts'
import { connectionsBy } from '../record/connection.ts'
import { followSettings, forgetSettings, settingsKey } from '../record/session-settings.ts'
import type { Call } from '../record/statement.ts'
import { type Client, explainLike } from './mysql2-explain.ts'
import { formatted, literalOn } from './mysql2-format.ts'

/** What `query` and `execute` return. A pool makes one itself, and passes it to `query`. */
interface Command {
  onResult?: Method | undefined
  sql?: string
  statement?: { query: string }
  values?: unknown
}

const connectionOf = connectionsBy((client: Client) => {
  const { socketPath, host, port, database } = client.config
  return {
    name: `${socketPath ?? `${host}:${port}`}/${database ?? ''}`,
    session: client,
    driver: 'mysql2',
    dialect: 'mysql',
    freeAt: 0,
    literal: literalOn(client),
    explain: explainLike(client),
  }
})

function statementOf([given, values]: unknown[], ownFirst = false) {
  const { sql, values: own } =
    typeof given === 'string' ? { sql: given, values: null } : Object(given)
  if (typeof sql !== 'string') return undefined
  const passed = typeof values === 'function' ? undefined : values
  const params: unknown = (ownFirst ? (own ?? passed) : (passed ?? own)) ?? []
  return { sql, params: typeof params === 'object' ? params : [params] }
}

function rowsOf(result: unknown, fields?: unknown[]): number {
  if (!Array.isArray(result)) return Object(result).affectedRows ?? 0
  // Several statements, or a procedure, give a list of results, and a list of fields for each.
  const isList = fields?.some((field) => field === undefined || Array.isArray(field))
  return isList ? result.reduce((sum, each) => sum + rowsOf(each), 0) : result.length
}

/** Listening would turn an unhandled `error` event into a handled one, so `emit` is wrapped. */
function followEvents(command: Command, finish: Finish): void {
  let rows = 0
  let hasFields = false
  observeCalls(command, 'emit', (event, value) => {
    if (event === 'fields') hasFields = value !== undefined
    else if (event === 'result') rows += hasFields ? 1 : rowsOf(value)
    else if (event === 'error') finish({ failure: { thrown: value } })
    else if (event === 'end') finish({ rows })
  })
}

function follow(command: Command, finish: Finish): void {
  if (command.onResult) command.onResult = finishOnCallback(command.onResult, finish, rowsOf)
  else followEvents(command, finish)
}

/** A statement, with the database that its connection is using. */
function placed(client: Client, statement: Pick<Call, 'sql' | 'params' | 'format'>) {
  const settings = followSettings(client, statement, 'mysql')
  return {
    ...statement,
    connection: connectionOf(client),
    schema: `${client.config.database} ${settingsKey(settings)}`,
    explain: explainLike(client, settings, statement.format),
  }
}

export function hookMysqlConnection(patches: DriverPatches, prototype: unknown): void {
  for (const name of ['query', 'execute']) {
    patches.hook<Client>(prototype, name, (client, args, callee) => {
      const [given] = args
      const statement = client?.config && statementOf(args, name === 'execute')
      if (!statement) return undefined
      const log = patches.log()
      const isCommand = name === 'query' && typeof given.emit === 'function'
      const at = args.findIndex((each) => typeof each === 'function')
      const format = name === 'query' && formatted(client, given, statement.params)
      const described = placed(client, { ...statement, ...format })
      const call = log && {
        ...described,
        site: siteOf(log, callee),
        streamed: isCommand ? !given.onResult : at < 0,
      }
      const finish = begin(log, call)
      const returned = finishOnThrow(finish)
      if (isCommand) {
        follow(given, finish)
        return { returned }
      }
      if (at >= 0)
        return { args: args.with(at, finishOnCallback(args[at], finish, rowsOf)), returned }
      return {
        returned: (failure, command) =>
          failure ? finish({ failure }) : command && followEvents(command, finish),
      }
    })
  }

  patches.hook<Client>(prototype, 'prepare', (client, [given, callback], callee) => {
    const statement = statementOf([given])
    if (!statement || typeof callback !== 'function') return undefined
    const log = patches.log()
    const site = log && siteOf(log, callee)
    const startedAt = performance.now()
    const finish: Finish = ({ failure }) => {
      if (!failure) return
      log?.add({ ...statement, connection: connectionOf(client), site, startedAt }, { failure })
    }
    return { args: [given, finishOnCallback(callback, finish)] }
  })

  patches.hook<Client>(prototype, 'changeUser', (client) => void forgetSettings(client))

  // A prepared statement's class is not exported, but its `execute` comes through here.
  patches.hook<Client>(prototype, 'addCommand', (client, args, callee) => {
    const [command] = args as [Command]
    const sql = command?.sql === undefined ? command?.statement?.query : undefined
    if (typeof sql !== 'string') return undefined
    const log = patches.log()
    const call = log && {
      ...placed(client, { sql, params: command.values ?? [] }),
      site: siteOf(log, callee),
      streamed: !command.onResult,
    }
    const finish = begin(log, call)
    follow(command, finish)
    return { returned: finishOnThrow(finish) }
  })
}

export function hookMysqlPool(patches: DriverPatches, prototype: unknown): void {
  hookPool<Client>(patches, prototype, {
    acquire: 'getConnection',
    shortcuts: ['query', 'execute'],
    acquiresInRelease: false,
    unreached: { name: 'MySQL', driver: 'mysql2', dialect: 'mysql' },
    connectionOf,
    statementOf,
    // In a bundle, a pool is the only way to its connections' class.
    onClient: (client) => hookMysqlConnection(patches, Object.getPrototypeOf(client)),
  })
}
