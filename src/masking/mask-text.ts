/** What stands in a profile where a secret was. */
export const MASK = '[masked]'

const MAY_HOLD_SECRET = /[=@"]/
/** `://user:password@`. People leave `/`, `#` and `@` unescaped in a password, so it may hold those. */
const URL_CREDENTIALS = /(:\/\/)([^\s/?#:@"<>[]*)(:(?!\d{1,5}[/?#,;'])[^\s"<>]{0,500})?@/g

// Each of these finds the `=` or `:` first, and looks back for the name. Searching for the name
// is several times slower on a page of HTML. The third kind is a connection string's, as in
// `host=db password=x`; in SQL a placeholder or a quote would follow.
const QUERY_NAME =
  /=(?!")(?<=(?:^|[?&;#])([\w.%[\]+-]{1,200})=)|=(?![\s?$:@'"])(?<=\s(password|pwd)=)/gi
const JSON_NAME = /:(?<="((?:[^"\\\n]|\\.){1,200})"\s{0,20}:)\s*/g
/** As in GraphQL's `password: "x"`, and in that or JSON inside a JSON string. */
const QUOTED_NAME = /:(?= ?\\?")(?<=([\w-]{1,200})(?:\\")?:) ?\\?"/g
const QUOTED_VALUE = /[^"\\]*(?:\\[^"][^"\\]*)*/y
const QUERY_VALUE = /[^&\s"<>#]*/y
const BARE_VALUE = /'[^']*'?|[^\s,}\]]*/y
const JSON_TOKEN = /"[^"\\]*(?:\\[\s\S]?[^"\\]*)*(?:"|$)|[[\]{}]|-?\d[\d.eE+-]*|[\s\S]/y

type OnSecret = ((secret: string) => void) | undefined

interface Names {
  isSecret(name: string): boolean
}

/** A way of writing names with their values. */
interface PairSyntax {
  name: RegExp
  decode(name: string): string
  /** 0 for a value that hides nothing. */
  valueLength(text: string, start: number, onSecret: OnSecret): number
  mask: string
}

const QUERY: PairSyntax = {
  name: QUERY_NAME,
  decode: decodeComponent,
  valueLength: queryValueLength,
  mask: MASK,
}
const JSON_PAIRS: PairSyntax = {
  name: JSON_NAME,
  decode: decodeJsonText,
  valueLength: jsonValueLength,
  mask: `"${MASK}"`,
}

const QUOTED: PairSyntax = {
  name: QUOTED_NAME,
  decode: String,
  valueLength: quotedValueLength,
  mask: MASK,
}

export function maskText(text: string, names: Names, onSecret: OnSecret): string {
  if (!MAY_HOLD_SECRET.test(text)) return text
  let masked = text
  if (text.includes('@')) {
    masked = masked.replace(URL_CREDENTIALS, (_, slashes, user: string, password?: string) => {
      onSecret?.(password?.slice(1) ?? user)
      return `${slashes}${password ? `${user}:` : ''}${MASK}@`
    })
  }
  if (text.includes('=')) masked = maskPairs(masked, QUERY, names, onSecret)
  if (!text.includes(':') || !text.includes('"')) return masked
  return maskPairs(maskPairs(masked, JSON_PAIRS, names, onSecret), QUOTED, names, onSecret)
}

function maskPairs(text: string, syntax: PairSyntax, names: Names, onSecret: OnSecret): string {
  const { name } = syntax
  let masked = ''
  let copied = 0
  name.lastIndex = 0
  for (let found = name.exec(text); found; found = name.exec(text)) {
    if (!names.isSecret(syntax.decode(found[1] ?? found[2] ?? ''))) continue
    const start = name.lastIndex
    const length = syntax.valueLength(text, start, onSecret)
    if (length === 0) continue
    masked += text.slice(copied, start) + syntax.mask
    copied = name.lastIndex = start + length
  }
  return copied === 0 ? text : masked + text.slice(copied)
}

function queryValueLength(text: string, start: number, onSecret: OnSecret): number {
  QUERY_VALUE.lastIndex = start
  const value = trimPunctuation(QUERY_VALUE.exec(text)?.[0] ?? '')
  onSecret?.(value)
  return value.length
}

function quotedValueLength(text: string, start: number, onSecret: OnSecret): number {
  QUOTED_VALUE.lastIndex = start
  const value = QUOTED_VALUE.exec(text)?.[0] ?? ''
  // The quote may be the one that closes a JSON string such as "Your token: ".
  if (/^\s*([,:\]}]|$)/.test(value)) return 0
  onSecret?.(value)
  return value.length
}

/** Leaves the quote or bracket that closes a URL in a sentence or a statement. */
function trimPunctuation(value: string): string {
  let end = value.length
  while (end > 0 && "'),;\\".includes(value.charAt(end - 1))) end--
  return value.slice(0, end)
}

/** The length of the JSON value at `start`; 0 for one that hides nothing, such as `null`. */
function jsonValueLength(text: string, start: number, onSecret: OnSecret): number {
  if (text.startsWith('""', start)) return 0
  if (!/["[{]/.test(text.charAt(start))) {
    // A number, or what a hand-written body has in place of a string.
    BARE_VALUE.lastIndex = start
    const value = BARE_VALUE.exec(text)?.[0] ?? ''
    if (/^(true|false|null)$/.test(value)) return 0
    onSecret?.(value.replace(/^'|'$/g, ''))
    return value.length
  }
  let depth = 0
  let end = start
  do {
    JSON_TOKEN.lastIndex = end
    const token = JSON_TOKEN.exec(text)?.[0]
    if (token === undefined) break
    end += token.length
    if (token === '{' || token === '[') depth++
    else if (token === '}' || token === ']') depth--
    else if (token.length > 1 && (depth === 0 || text[end] !== ':')) {
      onSecret?.(decodeJsonText(token.replace(/^"|"$/g, '')))
    }
  } while (depth > 0)
  return end - start
}

/** Decodes a part of a query string. A bad percent-escape is left as it is. */
export function decodeComponent(text: string): string {
  const spaced = text.replaceAll('+', ' ')
  try {
    return decodeURIComponent(spaced)
  } catch {
    return spaced
  }
}

function decodeJsonText(text: string): string {
  try {
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text
  } catch {
    return text
  }
}
