import type { Token } from './tokens.ts'

const NEXT_CLAUSE =
  /^(?:;|limit|offset|fetch|for|having|window|union|except|intersect|select|returning|on)$/
const ENDS_KEY = /^(?:|[,)]|asc|desc|nulls|using|order|with)$/

/** The placeholders that are a whole key of an ORDER BY, a GROUP BY or a DISTINCT ON. */
export function sortKeysOf(code: Token[]): Set<Token> {
  const keys = new Set<Token>()
  const textAt = (at: number): string => code[at]?.text.slice(0, 12).toLowerCase() ?? ''
  /** For the statement and each open bracket, whether a list of keys is being read. */
  const inList = [false]
  code.forEach((token, at) => {
    const [text, previous] = [textAt(at), textAt(at - 1)]
    const startsKey = inList.at(-1) === true && /^(?:by|[,(])$/.test(previous)
    if (text === '(') inList.push(startsKey || (previous === 'on' && textAt(at - 2) === 'distinct'))
    else if (text === ')' && inList.length > 1) inList.pop()
    else if (text === 'by') inList[inList.length - 1] = /^(?:order|group)$/.test(previous)
    else if (NEXT_CLAUSE.test(text)) inList[inList.length - 1] = false
    else if (token.kind === 'parameter' && startsKey) {
      if (ENDS_KEY.test(textAt(at + 1)) || NEXT_CLAUSE.test(textAt(at + 1))) keys.add(token)
    }
  })
  return keys
}
