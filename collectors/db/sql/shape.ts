import type { Token } from './tokens.ts'

const VALUE_KINDS = new Set(['string', 'number', 'parameter'])
/** After these, a minus belongs to the number. */
const BEFORE_SIGN = new Set(['=', '<', '>', '(', ','])

/**
 * The statement without its values, comments and layout. A list of values, and a list of such
 * lists, counts as one value: `id IN (1, 2, 3)` has the shape `id IN (?)`.
 */
export function shapeOf(code: Token[]): string {
  const texts: string[] = []
  const gaps: string[] = []
  const endsWith = (...tail: string[]): boolean =>
    tail.every((text, at) => texts[texts.length - tail.length + at] === text)
  const drop = (count: number): void => {
    texts.length -= count
    gaps.length -= count
  }
  let end = code[0]?.start
  for (const { kind, text, start } of code) {
    let gap = start === end ? '' : ' '
    end = start + text.length
    const isValue = VALUE_KINDS.has(kind)
    if (isValue && texts.at(-1) === '-' && BEFORE_SIGN.has(texts.at(-2) ?? '')) {
      gap = gaps.at(-1) ?? ''
      drop(1)
    }
    texts.push(isValue ? '?' : text)
    gaps.push(gap)
    if (isValue && endsWith('(', '?', ',', '?')) drop(2)
    else if (text === ')' && endsWith('(', '?', ')', ',', '(', '?', ')')) drop(4)
  }
  while (texts.at(-1) === ';') drop(1)
  return texts.map((text, at) => gaps[at] + text).join('')
}
