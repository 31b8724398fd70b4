import type { Dialect, StatementType } from '../data.ts'
import { shapeOf } from './shape.ts'
import { hasManyRows, type Slot, slotsOf } from './slots.ts'
import { sortKeysOf } from './sort-keys.ts'
import { type Token, tokens } from './tokens.ts'

export interface Placeholder {
  text: string
  start: number
  /** The position of its value in a list of parameters. */
  index: number
  /** Without its sigil. */
  name: string | undefined
  /** It stands where 5 and 5.0 may give different results. */
  typed: boolean
  /** The nearest keyword or name before it, in lower case. */
  after: string
  /** It is a whole key of an ORDER BY or the like, where a literal means something else. */
  isSortKey: boolean
  /** The type in `$1::type`, in lower case. */
  cast: string | undefined
}

export type TransactionStep = 'begin' | 'commit' | 'rollback' | 'rollback to'

/** All that is known from a statement's text alone. */
export interface Analysis {
  type: StatementType
  shape: string
  placeholders: Placeholder[]
  /** How many statements the text holds. */
  parts: number
  step: TransactionStep | undefined
  slots: Slot[]
  /** It lists several rows after VALUES. */
  manyRows: boolean
  /** The text is too long, and only its beginning was read. */
  cut: boolean
}

/** How many characters of a statement are read. A dump can hold megabytes. */
export const MAX_ANALYSED = 100_000

const TYPES = new Map<string, StatementType>([
  ['select', 'select'],
  ['values', 'select'],
  ['table', 'select'],
  ['insert', 'insert'],
  ['replace', 'insert'],
  ['update', 'update'],
  ['merge', 'update'],
  ['delete', 'delete'],
])
const TRANSACTION = /^(begin|start transaction|commit|end|rollback|abort|savepoint|release)\b/
const MAX_CACHED_CHARACTERS = 500_000

const caches: Record<Dialect, Map<string, Analysis>> = {
  postgres: new Map(),
  mysql: new Map(),
  sqlite: new Map(),
}
let cachedCharacters = 0

/** An app runs the same few statements again and again, so each is read once. */
export function analyze(sql: string, dialect: Dialect): Analysis {
  let analysis = caches[dialect].get(sql)
  if (analysis) return analysis
  if (sql.length > MAX_ANALYSED) return readEnds(sql, dialect)
  analysis = read(sql, dialect)
  if (sql.length > MAX_CACHED_CHARACTERS / 10) return analysis
  cachedCharacters += sql.length + 100
  if (cachedCharacters > MAX_CACHED_CHARACTERS) {
    for (const cache of Object.values(caches)) cache.clear()
    cachedCharacters = 0
  }
  caches[dialect].set(sql, analysis)
  return analysis
}

function readEnds(sql: string, dialect: Dialect): Analysis {
  const analysis = read(sql.slice(0, MAX_ANALYSED), dialect)
  const ending = /;\s*(commit|rollback)[\s;]*$/i.exec(sql.slice(-100))?.[1]
  return { ...analysis, step: ending ? stepOf(ending.toLowerCase()) : analysis.step, cut: true }
}

function read(sql: string, dialect: Dialect): Analysis {
  const code: Token[] = []
  const parts: Token[][] = []
  let part: Token[] | undefined
  for (const token of tokens(sql, dialect)) {
    if (token.kind === 'space' || token.kind === 'comment') continue
    code.push(token)
    if (token.text === ';') part = undefined
    else if (part) part.push(token)
    else {
      part = [token]
      parts.push(part)
    }
  }
  // Among several parts, END closes the body of a trigger more often than a transaction.
  const openings = parts.map(openingOf).filter((words) => parts.length === 1 || words !== 'end')
  const types = new Set(parts.map(typeOf))
  return {
    type: types.size === 1 ? ([...types][0] as StatementType) : 'other',
    shape: shapeOf(code),
    placeholders: placeholdersOf(code, dialect),
    parts: parts.length,
    step: openings.map(stepOf).findLast(Boolean),
    slots: slotsOf(code),
    manyRows: hasManyRows(code),
    cut: false,
  }
}

function openingOf(part: Token[]): string {
  return part
    .slice(0, 4)
    .map(({ text }) => text.slice(0, 20).toLowerCase())
    .join(' ')
}

function stepOf(opening: string): TransactionStep | undefined {
  if (/^(begin(?! not atomic)|start transaction)\b/.test(opening)) return 'begin'
  if (/^(commit|end)\b/.test(opening)) return 'commit'
  if (!/^(rollback|abort)\b/.test(opening)) return undefined
  return /\bto\b/.test(opening) ? 'rollback to' : 'rollback'
}

function typeOf(part: Token[]): StatementType {
  if (TRANSACTION.test(openingOf(part))) return 'transaction'
  const first = part.findIndex(({ text }) => text !== '(')
  const verb = part[first]?.text.toLowerCase() ?? ''
  if (verb !== 'with') return TYPES.get(verb) ?? 'other'
  // The verb is the first one outside the brackets of the common table expressions.
  let depth = 0
  for (const { kind, text } of part.slice(first)) {
    if (text === '(') depth++
    else if (text === ')') depth--
    const type = depth === 0 && kind === 'word' && TYPES.get(text.toLowerCase())
    if (type) return type
  }
  return 'select'
}

function placeholdersOf(code: Token[], dialect: Dialect): Placeholder[] {
  const placeholders: Placeholder[] = []
  const indexes = new Map<string, number>()
  const computes = code.some(({ text }) => text === '/' || text === '|')
  /** For each open bracket, whether it is inside a function call. */
  const calls: boolean[] = []
  const sortKeys = sortKeysOf(code)
  let count = 0
  let after = ''
  code.forEach((token, at) => {
    const { kind, text, start } = token
    if (text === '(') calls.push(calls.at(-1) || isCall(code[at - 1], start))
    else if (text === ')') calls.pop()
    if (kind === 'word' || kind === 'name') after = text.toLowerCase()
    if (kind !== 'parameter') return
    const name = text === '?' || text === '??' ? undefined : text.slice(1)
    const numbered = name !== undefined && (dialect === 'postgres' || text[0] === '?')
    const index = numbered ? Number(name) - 1 : (indexes.get(text) ?? count)
    count = Math.max(count, index + 1)
    if (name !== undefined && dialect === 'sqlite') indexes.set(text, index)
    const typed = computes || calls.at(-1) === true
    const cast = code[at + 1]?.text === ':' ? code[at + 3]?.text.toLowerCase() : undefined
    placeholders.push({
      text,
      start,
      index,
      name,
      typed,
      after,
      cast,
      isSortKey: sortKeys.has(token),
    })
  })
  return placeholders
}

function isCall(before: Token | undefined, bracketAt: number): boolean {
  if (before?.kind !== 'word' || before.start + before.text.length !== bracketAt) return false
  return !/^(in|values)$/i.test(before.text)
}
