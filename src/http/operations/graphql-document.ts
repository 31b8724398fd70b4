/** One operation of a GraphQL document. */
export interface Definition {
  name: string | undefined
  /** Its top-level fields. */
  fields: string[]
  /** The keys that its `data` can have; `undefined` if a fragment may add more. */
  keys: string[] | undefined
}

const TOKEN = /#.*|"""(?:\\"""|[\s\S])*?(?:"""|$)|"(?:\\.|[^"\\\n])*"?|\.\.\.|@?\w+|[^\s,]/g
const NAME = /^[A-Za-z_]\w*$/
const KEYWORDS = ['query', 'mutation', 'subscription', 'fragment']

/** The tokens outside all parentheses and at most one brace deep, without directives. */
function outline(text: string): string[] {
  let braces = 0
  let parentheses = 0
  return (text.match(TOKEN) ?? []).filter((token) => {
    if (token === '(') parentheses++
    if (parentheses > 0) {
      if (token === ')') parentheses--
      return false
    }
    if (token === '{') braces++
    const isShallow = braces <= 1
    if (token === '}') braces--
    return isShallow && !/^[#@]/.test(token)
  })
}

function selectionOf(tokens: string[]): Omit<Definition, 'name'> | undefined {
  const isValid = tokens.every((token) => NAME.test(token) || token === ':' || token === '...')
  if (!isValid || tokens.length === 0) return undefined
  const isSpread = (at: number): boolean =>
    tokens[at - 1] === '...' || (tokens[at - 1] === 'on' && tokens[at - 2] === '...')
  const names = (skip: (at: number) => boolean): string[] =>
    tokens.filter((token, at) => NAME.test(token) && !isSpread(at) && !skip(at))
  return {
    fields: [...new Set(names((at) => tokens[at + 1] === ':'))],
    keys: tokens.includes('...') ? undefined : names((at) => tokens[at - 1] === ':'),
  }
}

/** The operations of a document, or none if the text is not GraphQL. */
export function definitionsIn(text: string): Definition[] {
  const tokens = outline(text)
  const definitions: Definition[] = []
  for (let at = 0; at < tokens.length; ) {
    const open = tokens.indexOf('{', at)
    const close = tokens.indexOf('}', open)
    if (open < 0 || close < 0) return []
    // A definition may have a description before it.
    const head = tokens.slice(at, open).filter((token) => token[0] !== '"')
    const [keyword = 'query', name] = head
    const selection = selectionOf(tokens.slice(open + 1, close))
    if (!selection || !KEYWORDS.includes(keyword)) return []
    if (keyword !== 'fragment') {
      if (head.length > 2 || (name && !NAME.test(name))) return []
      definitions.push({ name, ...selection })
    }
    at = close + 1
  }
  return definitions
}
