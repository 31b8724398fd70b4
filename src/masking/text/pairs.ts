import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import type { Secrecy } from '../rules/names.ts'
import { SCHEME } from '../rules/values.ts'
import { decodeComponent, decodePercents } from './decode.ts'
import { secrecyInProse, tellsOfFailure } from './prose.ts'
import { isSql } from './sql.ts'

/** It finds the `=` or `:` first and looks back, which is several times faster. */
const NAME =
  /[=:](?<=((?:(?:api|secret|access|private) )?[\w.%[\]+-]{1,100})(\\"|'|["']\])? ?[=:])(?![=:])>?[ \t]{0,4}/gi
const QUOTED: Record<string, RegExp> = {
  '"': /[^"\\\n]*(?:\\.[^"\\\n]*)*/y,
  "'": /[^'\\\n]*(?:(?:\\.|'')[^'\\\n]*)*/y,
  '\\"': /[^"\\\n]*(?:\\[^"][^"\\\n]*)*/y,
}
/** Between quotes as HTML escapes them. */
const IN_ENTITIES = /(&(?:quot|apos|#0*3[49]|#x0*2[27]);)((?:(?!\1)[^"<>\n])*)/iy
/** The quote closed a string such as `"Your token: "`, and opened none. */
const AFTER_A_STRING = /^[\s,:\]})]*$|^,\s|^\)|^\s\+/
const END_IN_URL = /[\s"<>&#]|$/g
const END = /[\s"<>]|[&;,][\w.%[\] -]{1,100}=|&$|$/g
const END_OF_LINE = /[\n\r"']|\\[nr]|$/g
/** A placeholder of SQL or of a template, a call, or the start of an object or a list. */
const NO_VALUE = /^(?:\$\d+$|\?$|\$?\{|\[|[\w.]+\()/
const LONG_VALUE = 500

interface Pair {
  text: string
  /** Where the name starts, and where the value does. */
  nameAt: number
  valueAt: number
  /** All between the two. */
  separator: string
  secrecy: Secrecy
}

/** Where a value lies in the text, and what to put there if it is a secret. */
type Verdict = [start: number, end: number, replacement: string | false]

/** Masks `name=value` and `name: value`, as in URLs, connection strings, log lines and GraphQL. */
export function maskPairs(text: string, judge: Judge): string {
  let masked = ''
  let copied = 0
  for (let from = 0; ; ) {
    NAME.lastIndex = from
    const found = NAME.exec(text)
    if (!found) return copied === 0 ? text : masked + text.slice(copied)
    from = NAME.lastIndex
    const name = found[1] as string
    const secrecy = judge.field(decodePercents(name))
    if (!secrecy || secrecy === 'errors' || secrecy === 'excepted') continue
    const nameEnd = found.index - (found[2]?.length ?? 0) - (text[found.index - 1] === ' ' ? 1 : 0)
    const separator = text.slice(nameEnd, from)
    const pair = { text, nameAt: nameEnd - name.length, valueAt: from, separator, secrecy }
    const [start, end, replacement] = readValue(pair, judge)
    if (replacement) {
      masked += text.slice(copied, start) + replacement
      copied = end
    }
    // A long value is not read again for each name in it.
    if (replacement || end - start > LONG_VALUE) from = end
  }
}

function readValue(pair: Pair, judge: Judge): Verdict {
  const { text, nameAt, valueAt, separator, secrecy } = pair
  if (separator === '=' && /[?&#]/.test(text.charAt(nameAt - 1))) {
    const value = trimPunctuation(upTo(END_IN_URL, text, valueAt))
    const isSecret = judge.hides(decodePercents(value), secrecy)
    if (isSecret && value.includes('+')) judge.hides(decodeComponent(value), secrecy)
    return [valueAt, valueAt + value.length, isSecret && MASK]
  }
  const quote = text.startsWith('\\"', valueAt) ? '\\"' : text.charAt(valueAt)
  const quoted = QUOTED[quote]
  if (quoted) {
    const start = valueAt + quote.length
    quoted.lastIndex = start
    const value = quoted.exec(text)?.[0] ?? ''
    return [
      start,
      start + value.length,
      !AFTER_A_STRING.test(value) && maskQuoted(value, pair, judge),
    ]
  }
  IN_ENTITIES.lastIndex = valueAt
  const [, entity, escaped = ''] = IN_ENTITIES.exec(text) ?? []
  if (entity) {
    const start = valueAt + entity.length
    return [start, start + escaped.length, maskQuoted(escaped, pair, judge)]
  }
  if (!secrecy.endsWith('cookie')) return readBare(pair, judge)
  const cookies = upTo(END_OF_LINE, text, valueAt)
  return [valueAt, valueAt + cookies.length, maskQuoted(cookies, pair, judge)]
}

function maskQuoted(value: string, pair: Pair, judge: Judge): string | false {
  const { secrecy } = pair
  if (secrecy.endsWith('cookie')) return value.includes('=') && judge.text(value, secrecy)
  const mayBeReason = secrecy === 'strong' && pair.separator.includes(':') && followsFailure(pair)
  if (mayBeReason && value.length < 3) return false
  return judge.hides(value, mayBeReason ? 'inside' : secrecy) && MASK
}

function readBare(pair: Pair, judge: Judge): Verdict {
  const { text, valueAt, separator } = pair
  const scheme = SCHEME.exec(text.slice(valueAt, valueAt + 12))?.[0] ?? ''
  const start = valueAt + scheme.length
  const word = upTo(END, text, start)
  const value = trimPunctuation(word, separator === '=' ? '' : '.}')
  const end = start + value.length
  let secrecy: Secrecy | undefined = pair.secrecy
  if (NO_VALUE.test(value) || isSql(text)) secrecy = undefined
  // As in a cache's key, `token:7`.
  else if (separator === ':') secrecy = secrecy === 'listed' ? secrecy : 'weak'
  else if (separator !== '=') {
    const goesOn = word === value && /^ [\p{L}\d(]+(?![\w-]*[:=])/u.test(text.slice(end, end + 40))
    const isAlone = !goesOn && !separator.includes('=') && !followsFailure(pair)
    secrecy = secrecyInProse(value, secrecy, isAlone || /^b/i.test(scheme))
  }
  return [start, end, judge.hides(scheme + decodePercents(value), secrecy) && value !== '' && MASK]
}

const followsFailure = ({ text, nameAt }: Pair): boolean =>
  tellsOfFailure(text.slice(Math.max(nameAt - 40, 0), nameAt))

function upTo(end: RegExp, text: string, start: number): string {
  end.lastIndex = start
  return text.slice(start, end.exec(text)?.index)
}

/** Leaves the quote or bracket that closes a URL in a sentence or a statement. */
function trimPunctuation(value: string, more = ''): string {
  let end = value.length
  while (end > 0 && `'),;\\${more}`.includes(value.charAt(end - 1))) end--
  return value.slice(0, end)
}
