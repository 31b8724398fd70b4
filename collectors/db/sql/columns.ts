import type { Binding } from '../../../src/authoring/internal.ts'
import type { Dialect } from '../data.ts'
import type { Analysis } from './analysis.ts'
import { nameOf, Tables } from './tables.ts'
import { type Token, tokens } from './tokens.ts'

/** A little more than a profile keeps of a statement's text. */
const MAX_LENGTH = 70_000
const COMPARES = /^(?:[=<>!]|i?like|in|is|not)$/
/** These end the expression that a column is set to or compared with. */
const ENDS =
  /^(?:;|and|or|where|from|select|set|on|join|order|group|having|limit|offset|returning|union|when|end)$/

const known = new WeakMap<Analysis, Binding[]>()

/** Each placeholder, and each string that has a column: what it is stored in or compared with. */
export function bindingsOf(sql: string, dialect: Dialect, analysis: Analysis): Binding[] {
  let bindings = known.get(analysis)
  if (bindings) return bindings
  const hasValues = analysis.placeholders.length > 0 || /['"]/.test(sql)
  const code = hasValues ? [...tokens(sql.slice(0, MAX_LENGTH), dialect)] : []
  const columns = columnsOf(code.filter(({ kind }) => kind !== 'space' && kind !== 'comment'))
  bindings = analysis.placeholders.map(({ start, name, index }) => ({
    column: undefined,
    ...columns.get(start),
    name,
    index,
  }))
  for (const found of columns.values()) if (found.literal) bindings.push(found)
  known.set(analysis, bindings)
  return bindings
}

/** The bindings by where their values start in the text. */
function columnsOf(code: Token[]): Map<number, Binding> {
  const found = new Map<number, Binding>()
  const wordAt = (at: number): string => code[at]?.text.slice(0, 12).toLowerCase() ?? ''
  const tables = new Tables(code)
  let depth = 0
  /** The column whose value is being read, and the depth at which it was named. */
  let compared: { column: string; table: string | undefined; depth: number } | undefined
  /** An INSERT's columns, the depth of its values, and the position among them. */
  let row: { columns: string[]; depth: number; position: number } | undefined

  code.forEach((token, at) => {
    const word = wordAt(at)
    tables.read(word, at)
    if (word === '(') depth++
    else if (word === ')') depth--
    const isNext = word === ',' && depth <= (compared?.depth ?? 0)
    if (compared && (depth < compared.depth || isNext || ENDS.test(word))) compared = undefined

    if (/^(values?|select)$/.test(word) && wordAt(at - 1) === ')') {
      const columns = listBefore(code, at - 1)
      row = columns && { columns, depth: word === 'select' ? depth : depth + 1, position: 0 }
    } else if (row && depth <= row.depth) {
      if (word === ',') row.position = depth === row.depth ? row.position + 1 : 0
      else if (ENDS.test(word)) row = undefined
    }

    const name = nameOf(token)
    if (name && !COMPARES.test(word) && COMPARES.test(wordAt(at + 1)))
      compared = { column: name, table: tables.of(at), depth }
    if (token.kind !== 'parameter' && token.kind !== 'string') return
    if (row && depth < row.depth) {
      found.set(token.start, { column: undefined, table: tables.current, rowColumns: row.columns })
      return
    }
    const column = row?.columns[row.position] ?? compared?.column ?? columnBeside(code, at)
    if (!column) return
    const table = compared && !row ? compared.table : tables.current
    if (token.kind === 'parameter') found.set(token.start, { column, table })
    // In `crypt($1, gen_salt('bf'))`, the inner string is a setting.
    else if (depth <= (row?.depth ?? (compared ?? { depth }).depth) + 1)
      found.set(token.start, { column, table, literal: token.text })
  })
  return found
}

/** The names in the brackets that close at `end`, if it is a plain list of names. */
function listBefore(code: Token[], end: number): string[] | undefined {
  const names: string[] = []
  for (let at = end - 1; at > 0; at -= 2) {
    const name = nameOf(code[at])
    if (!name) return undefined
    names.push(name)
    if (code[at - 1]?.text === '(') return names.reverse()
  }
  return undefined
}

/** For `$1 = s.token`, `PASSWORD '…'` and `IDENTIFIED BY '…'`. */
function columnBeside(code: Token[], at: number): string | undefined {
  if (code[at + 1]?.text === '=') return nameOf(code[at + (code[at + 3]?.text === '.' ? 4 : 2)])
  const before = `${code[at - 2]?.text.slice(0, 12)} ${code[at - 1]?.text.slice(0, 12)}`
  return /^identified by$| password$/i.test(before) ? 'password' : undefined
}
