import type { Token } from './tokens.ts'

/** A place in a statement where a value stands, as a literal or a placeholder. */
export interface Slot {
  token: Token
  /** It is one of a list of values, or says where a page begins or ends. */
  bulk: boolean
  /** The page begins or ends at this value, as in `id > ?`. */
  bound: boolean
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
  /** For each open bracket, whether it is a bound, as in `id > coalesce(?, 0)`. */
  const bounds: boolean[] = []
  const followsComparison = (at: number): boolean =>
    /(?<![<>-])>=?$|<=?$/.test(`${texts[at - 2]}${texts[at - 1]}`)
  let word = ''
  code.forEach((token, at) => {
    const [text = '', previous = ''] = [texts[at], texts[at - 1]]
    if (token.kind === 'word') word = text
    else if (text === '(' || text === '[') {
      const isList = LIST_OPENERS.has(previous) && texts[at + 1] !== 'select'
      lists.push(isList ? slots.length : undefined)
      const start = code[at - 1]?.kind === 'word' ? at - 1 : at
      bounds.push(texts[at + 1] !== 'select' && (bounds.at(-1) || followsComparison(start)))
    } else if (text === ')' || text === ']') {
      bounds.pop()
      const inside = slots.slice(lists.pop() ?? slots.length)
      if (inside.length > 1) for (const slot of inside) slot.bulk = true
    } else if (VALUE_KINDS.has(token.kind)) {
      const precedesComparison = /^(?:>|<(?![>@<]))/.test(`${texts[at + 1]}${texts[at + 2]}`)
      const bound = isPaged && (bounds.at(-1) || followsComparison(at) || precedesComparison)
      slots.push({ token, bulk: bound || PAGE_WORDS.has(word), bound })
    }
  })
  return slots
}
