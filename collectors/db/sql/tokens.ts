import type { Dialect } from '../data.ts'

export type TokenKind =
  'space' | 'comment' | 'string' | 'name' | 'parameter' | 'number' | 'word' | 'symbol'

export interface Token {
  kind: TokenKind
  text: string
  start: number
}

/** Gives the end of the token that starts at `start`, or `start` if there is none of its kind. */
type Reader = (sql: string, start: number) => number

function pattern(expression: RegExp): Reader {
  return (sql, start) => {
    expression.lastIndex = start
    return expression.test(sql) ? expression.lastIndex : start
  }
}

/** By hand, since a regular expression overflows the stack on megabytes of escapes. */
function quoted(opening: RegExp, backslashes = false): Reader {
  const open = pattern(opening)
  return (sql, start) => {
    let at = open(sql, start)
    if (at === start) return start
    const quote = sql[at - 1]
    for (; at < sql.length; at++) {
      if (backslashes && sql[at] === '\\') at++
      else if (sql[at] === quote && sql[++at] !== quote) return at
    }
    return sql.length
  }
}

function delimited(opening: RegExp, closing?: string): Reader {
  const open = pattern(opening)
  return (sql, start) => {
    const inside = open(sql, start)
    if (inside === start) return start
    const end = closing ?? sql.slice(start, inside)
    const at = sql.indexOf(end, inside)
    return at < 0 ? sql.length : at + end.length
  }
}

const nestedComment: Reader = (sql, start) => {
  if (!sql.startsWith('/*', start)) return start
  const marks = /\/\*|\*\//g
  marks.lastIndex = start
  let depth = 0
  for (let mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1
    if (depth === 0) return marks.lastIndex
  }
  return sql.length
}

type Rules = [TokenKind, Reader][]

const rules = (own: Rules): Rules => [
  ['space', pattern(/[ \t-\r]+/y)],
  ...own,
  ['word', pattern(/[a-z_\x80-\uffff][\w$\x80-\uffff]*/iy)],
  ['number', pattern(/0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy)],
  ['symbol', (_, start) => start + 1],
]

const RULES: Record<Dialect, Rules> = {
  postgres: rules([
    ['comment', pattern(/--[^\n\r]*/y)],
    ['comment', nestedComment],
    ['string', quoted(/e'/iy, true)],
    ['string', quoted(/[bnx]?'/iy)],
    ['string', delimited(/\$(?:[a-z_\x80-\uffff][\w\x80-\uffff]*)?\$/iy)],
    ['name', quoted(/"/y)],
    ['parameter', pattern(/\$\d+/y)],
  ]),
  mysql: rules([
    ['comment', pattern(/(?:--(?=\s|$)|#)[^\n]*/y)],
    ['comment', delimited(/\/\*/y, '*/')],
    ['string', quoted(/[bnx]?'|"/iy, true)],
    ['name', quoted(/`/y)],
    ['parameter', pattern(/\?\??|(?<![\w`]):\w+/y)],
  ]),
  sqlite: rules([
    ['comment', pattern(/--[^\n]*/y)],
    ['comment', delimited(/\/\*/y, '*/')],
    ['string', quoted(/x?'/iy)],
    ['name', quoted(/["`]/y)],
    ['name', delimited(/\[/y, ']')],
    ['parameter', pattern(/\?\d*|[:@$][\w$\x80-\uffff]+/y)],
  ]),
}

/** Splits any text into tokens that add up to it. What is left unclosed runs to the end. */
export function* tokens(sql: string, dialect: Dialect): Generator<Token> {
  for (let start = 0; start < sql.length; ) {
    for (const [kind, read] of RULES[dialect]) {
      const end = read(sql, start)
      if (end === start) continue
      yield { kind, text: sql.slice(start, end), start }
      start = end
      break
    }
  }
}
