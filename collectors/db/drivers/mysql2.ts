import { types } from 'node:util'
import { type Finish, finishing, inThisContext, observeUntil } from '../hooks/observe.ts'
import { siteOf } from '../hooks/origin.ts'
import { type Method, type Patches, shadow } from '../hooks/patches.ts'
import { hookPool } from '../hooks/pool.ts'
import { connectionsBy } from '../record/connection.ts'
import type { Call } from '../record/statement.ts'
import { LITERALS } from '../sql/literals.ts'
import { type Client, explainMysql } from './mysql2-explain.ts'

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
    // The connection knows its time zone, and whether the server reads backslashes.
    literal: (value, typed) =>
      typeof value === 'string' || types.isDate(value)
        ? client.escape(value)
        : LITERALS.mysql(value, typed),
    explain: (sql, values) => explainMysql(client, sql, values),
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
function followEvents(command: Command, finish: Finish): Command {
  let rows = 0
  let hasFields = false
  shadow(command, 'emit', (original) =>
    inThisContext(function (this: unknown, ...args) {
      const [event, value] = args
      if (event === 'fields') hasFields = value !== undefined
      else if (event === 'result') rows += hasFields ? 1 : rowsOf(value)
      else if (event === 'error') finish({ failure: { thrown: value } })
      else if (event === 'end') finish({ rows })
      return original.apply(this, args)
    }),
  )
  return command
}

function follow(command: Command, finish: Finish): void {
  if (command.onResult) command.onResult = finishing(command.onResult, finish, rowsOf)
  else followEvents(command, finish)
}

/** `query` puts the values into the text itself, by rules of its own such as `??` and `SET ?`. */
function formatted(client: Client, given: unknown): Pick<Call, 'format' | 'explain'> {
  const { namedPlaceholders } = Object(given)
  const format = (sql: string, values: unknown) => client.format(sql, values, namedPlaceholders)
  return { format, explain: (sql, values) => explainMysql(client, format(sql, values)) }
}

export function hookMysqlConnection(patches: Patches, prototype: unknown): void {
  for (const name of ['query', 'execute']) {
    patches.method<Client>(prototype, name, (original) => {
      return function send(...args) {
        const [given] = args
        const statement = this?.config && statementOf(args, name === 'execute')
        if (!statement) return original.apply(this, args)
        const log = patches.log()
        const isCommand = name === 'query' && typeof given.emit === 'function'
        const at = args.findIndex((each) => typeof each === 'function')
        const call = log && {
          ...statement,
          ...(name === 'query' && formatted(this, given)),
          connection: connectionOf(this),
          site: siteOf(log, send),
          streamed: isCommand ? !given.onResult : at < 0,
        }
        return observeUntil(log, call, (finish) => {
          if (isCommand) follow(given, finish)
          else if (at >= 0) args[at] = finishing(args[at], finish, rowsOf)
          else return followEvents(original.apply(this, args), finish)
          return original.apply(this, args)
        })
      }
    })
  }

  patches.method<Client>(prototype, 'prepare', (original) => {
    return function prepare(...args) {
      const [given, callback] = args
      const statement = statementOf([given])
      if (!statement || typeof callback !== 'function') return original.apply(this, args)
      const log = patches.log()
      const site = log && siteOf(log, prepare)
      const startedAt = performance.now()
      const finish: Finish = ({ failure }) => {
        if (!failure) return
        log?.add({ ...statement, connection: connectionOf(this), site, startedAt }, { failure })
      }
      return original.call(this, given, finishing(callback, finish, rowsOf))
    }
  })

  // A prepared statement's class is not exported, but its `execute` comes through here.
  patches.method<Client>(prototype, 'addCommand', (original) => {
    return function addCommand(...args) {
      const [command] = args as [Command]
      const sql = command?.sql === undefined ? command?.statement?.query : undefined
      if (typeof sql !== 'string') return original.apply(this, args)
      const log = patches.log()
      const call = log && {
        sql,
        params: command.values ?? [],
        connection: connectionOf(this),
        site: siteOf(log, addCommand),
        streamed: !command.onResult,
      }
      return observeUntil(log, call, (finish) => {
        follow(command, finish)
        return original.apply(this, args)
      })
    }
  })
}

export function hookMysqlPool(patches: Patches, prototype: unknown): void {
  hookPool<Client>(patches, prototype, {
    lend: 'getConnection',
    shortcuts: ['query', 'execute'],
    lendsInline: false,
    unreached: { name: 'MySQL', driver: 'mysql2', dialect: 'mysql' },
    connectionOf,
    statementOf,
    // In a bundle, a pool is the only way to its connections' class.
    onClient: (client) => hookMysqlConnection(patches, Object.getPrototypeOf(client)),
  })
}
