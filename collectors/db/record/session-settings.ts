import type { Dialect } from '../data.ts'
import { analyze, MAX_ANALYSED } from '../sql/analysis.ts'
import { changesIn, MAY_CHANGE_SETTINGS, type SettingChange } from '../sql/settings.ts'
import { Refusal } from './connection.ts'

/** What has been set in a session, oldest first. A list is never changed, only replaced. */
export type Settings = readonly SettingChange[]

interface Session {
  settings: Settings
  /** While a transaction is open: what a rollback and a commit would leave. */
  transaction?: { before: Settings; after: Settings } | undefined
}

const NONE: Settings = []
const MAY_BE_A_STEP = /^\s*(begin|start|commit|end|rollback|abort)\b/i
const SURVIVES_RESET_ALL = ['role', 'authorization']
const sessions = new WeakMap<object, Session>()

function applied(settings: Settings, change: SettingChange): Settings {
  const kept = settings.filter(({ name }) =>
    change.name === 'all' ? SURVIVES_RESET_ALL.includes(name) : name !== change.name,
  )
  return change.sql === undefined ? kept : [...kept, change]
}

export const mayChangeSettings = (sql: string): boolean =>
  sql.length <= MAX_ANALYSED && (MAY_BE_A_STEP.test(sql) || MAY_CHANGE_SETTINGS.test(sql))

/** Follows each statement of a session, in a request or not. Gives the settings that it runs under. */
export function followSettings(
  key: object,
  { sql, params }: { sql: string; params: unknown },
  dialect: Dialect,
): Settings {
  const before = settingsOf(key)
  if (!mayChangeSettings(sql)) return before
  const session = sessions.get(key) ?? { settings: NONE }
  sessions.set(key, session)
  // MySQL's USE is not undone by a rollback.
  const step = dialect === 'postgres' ? analyze(sql, dialect).step : undefined
  if (step === 'begin') session.transaction ??= { before, after: before }
  const { transaction } = session
  for (const change of MAY_CHANGE_SETTINGS.test(sql) ? changesIn(sql, params, dialect) : []) {
    if (transaction || !change.local) session.settings = applied(session.settings, change)
    if (transaction && !change.local) transaction.after = applied(transaction.after, change)
  }
  if (transaction && step === 'rollback to') {
    // Savepoints are not followed, so what the transaction has set may or may not still hold.
    const doubt = (list: Settings): Settings =>
      list.map((each) => (transaction.before.includes(each) ? each : { ...each, sql: null }))
    session.settings = doubt(session.settings)
    transaction.after = doubt(transaction.after)
  } else if (transaction && (step === 'commit' || step === 'rollback')) {
    session.settings = step === 'commit' ? transaction.after : transaction.before
    session.transaction = undefined
  }
  return before
}

export const settingsOf = (key: object): Settings => sessions.get(key)?.settings ?? NONE

export function forgetSettings(key: object): void {
  sessions.delete(key)
}

/** Equal for sessions that were set up alike. */
export const settingsKey = (settings: Settings): string =>
  settings.map(({ name, sql }) => sql ?? name).join(';')

/** The statements that set up another session alike. */
export function statementsFor(settings: Settings): string[] {
  return settings.map(({ name, sql }) => {
    if (sql) return sql
    throw new Refusal(`Lantern cannot tell what ${name} was set to when this statement ran.`)
  })
}

/** For a plan that is made on one of the app's own sessions, which must be left as it is. */
export function requireSettings(key: object, settings: Settings): void {
  if (statementsFor(settingsOf(key)).join(';') === statementsFor(settings).join(';')) return
  throw new Refusal(
    'The search_path, role or another setting of the connection is not as it was for this statement.',
  )
}
