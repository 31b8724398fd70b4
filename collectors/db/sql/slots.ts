import type { Token } from './tokens.ts'

/** A place in a statement where a value stands, as a literal or a placeholder. */
export interface Slot {
  token: Token
  /** It is one of a list of values, or says where a page begins or ends. */
  bulk: boolean
}

const VALUE_KINDS = new Set(['string', 'number', 'parameter'])
const LIST_OPENERS = new Set(['in', 'array', '<', '>', '='])
const PAGE_WORDS = new Set(['limit', 'offset', 'first', 'next'])

/** Whether the statement has `VALUES (…), (…)`. */
export function hasManyRows(code: Token[]): boolean {
  const from = code.findIndex(({ text }) => text.toLowerCase() === 'values')
  if (from < 0) return false
  let depth = 0
  for (let at = from + 1; at < code.length; at++) {
    const { text } = code[at] as Token
    if (text === '(') depth++
    else if (text === ')' && --depth === 0) {
      return code[at + 1]?.text === ',' && /^(\(|row)$/i.test(code[at + 2]?.text ?? '')
    }
  }
  return false
}

/** The values of a statement, in order. */
export function slotsOf(code: Token[]): Slot[] {
  const texts = code.map(({ text }) => text.toLowerCase())
  // `WHERE at < ? LIMIT 1` looks up one row. With any other limit, it reads a page.
  const isPaged = texts.some((text, at) => PAGE_WORDS.has(text) && texts[at + 1] !== '1')
  const slots: Slot[] = []
  /** For each open bracket, the position of its first slot if it may hold a list. */
  const lists: (number | undefined)[] = []
  let word = ''
  code.forEach((token, at) => {
    const [text = '', previous = ''] = [texts[at], texts[at - 1]]
    if (token.kind === 'word') word = text
    else if (text === '(' || text === '[') {
      const isList = LIST_OPENERS.has(previous) && texts[at + 1] !== 'select'
      lists.push(isList ? slots.length : undefined)
    } else if (text === ')' || text === ']') {
      const inside = slots.slice(lists.pop() ?? slots.length)
      if (inside.length > 1) for (const slot of inside) slot.bulk = true
    } else if (VALUE_KINDS.has(token.kind)) {
      const isBound = /(?<![<-])>=?$|<=?$/.test(`${texts[at - 2]}${previous}`.replace('->>', ''))
      slots.push({ token, bulk: PAGE_WORDS.has(word) || (isPaged && isBound) })
    }
  })
  return slots
}
