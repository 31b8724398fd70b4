import type { Dialect } from '../data.ts'
import { LITERALS } from './literals.ts'
import { type Token, tokens } from './tokens.ts'

/** A change to a session that bears on which tables a statement means, or on its plan. */
export interface SettingChange {
  /** `all` for a reset of every setting. */
  name: string
  /** The statement that repeats it. `null` if that cannot be told, and absent for a reset. */
  sql?: string | null
  /** It lasts until the transaction ends. */
  local?: boolean
}

/** True of every text that `changesIn` finds something in, and of few others. */
export const MAY_CHANGE_SETTINGS: RegExp =
  /(?:^|;|\*\/|--.{0,200}\n)\s*(?:set|reset|discard|use)\b|\bset_config\b/i

/** A name with a dot is the app's own, as policies for row-level security use. */
const BEARS_ON_PLANS = /^(all|search_path|role|authorization|work_mem|enable_.*|.*_cost|.*\..*)$/
const SETTING = /^(set|reset|discard) (?:(local|session) )?(\w+(?: \. \w+)*)/

function changeOf(part: Token[], sql: string, dialect: Dialect): SettingChange[] {
  const last = part.at(-1) as Token
  const text = sql.slice(part[0]?.start, last.start + last.text.length)
  const words = part.map((token) => token.text.toLowerCase().replaceAll('"', '')).join(' ')
  if (dialect === 'mysql') return words.startsWith('use ') ? [{ name: 'use', sql: text }] : []
  const [, verb, scope, written = ''] = SETTING.exec(words) ?? []
  const name = written === 'schema' ? 'search_path' : written.replaceAll(' ', '')
  if (!BEARS_ON_PLANS.test(name)) return []
  if (verb === 'discard') return [{ name }, { name: 'role' }, { name: 'authorization' }]
  return [verb === 'set' ? { name, sql: text, local: scope === 'local' } : { name }]
}

/** The value of a literal or a placeholder, as text. */
function textOf(token: Token | undefined, params: unknown): string | undefined {
  if (token?.kind === 'word') return token.text.toLowerCase()
  if (token?.text[0] === "'") return token.text.slice(1, -1).replaceAll("''", "'")
  const value = token?.kind === 'parameter' ? Object(params)[Number(token.text.slice(1)) - 1] : null
  return value == null ? undefined : String(value)
}

function setConfigCalls(part: Token[], params: unknown): SettingChange[] {
  return part.flatMap(({ text }, at) => {
    if (text.toLowerCase() !== 'set_config' || part[0]?.text.toLowerCase() !== 'select') return []
    const call = part.slice(at + 1)
    const [name, value, local] = [1, 3, 5].map((place) => textOf(call[place], params))
    if (!name || !BEARS_ON_PLANS.test(name)) return []
    const isPlain = [0, 2, 4, 6].map((place) => call[place]?.text).join('') === '(,,)'
    const args = [name, value].map((each) => LITERALS.postgres(each, false))
    const isLocal = isPlain ? local : call[call.findIndex(isLastArgument)]?.text.toLowerCase()
    return {
      name,
      sql: isPlain ? `SELECT set_config(${args.join(', ')}, true)` : null,
      local: isLocal === 'true' || isLocal === 't',
    }
  })
}

const isLastArgument = ({ text }: Token, at: number, call: Token[]): boolean =>
  /^(true|false)$/i.test(text) && call[at + 1]?.text === ')'

export function changesIn(sql: string, params: unknown, dialect: Dialect): SettingChange[] {
  const parts: Token[][] = [[]]
  for (const token of tokens(sql, dialect)) {
    if (token.text === ';') parts.push([])
    else if (token.kind !== 'space' && token.kind !== 'comment') parts.at(-1)?.push(token)
  }
  return parts
    .filter((part) => part.length > 0)
    .flatMap((part) => [...changeOf(part, sql, dialect), ...setConfigCalls(part, params)])
}
