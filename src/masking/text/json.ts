import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import type { Secrecy } from '../rules/names.ts'
import { isTokenExchange, namesOauthCode } from '../rules/oauth.ts'
import { decodeJsonText } from './decode.ts'

/** It finds the colon first and looks back, which is several times faster than finding the name. */
const NAME = /:(?<="((?:[^"\\\n]|\\.){1,200})"\s{0,20}:)\s*/g
/** A string, whole or cut off; what a hand-written body has in place of one; or punctuation. */
const TOKEN = /"([^"\\]*(?:\\[\s\S]?[^"\\]*)*)(?:"|$)|'([^']*)'?|[^\s,:"{}[\]]+|\s+|[\s\S]/y
const COLON = /\s*:/y

const withOauthCodes = (judge: Judge): Judge => ({
  field: (name, parent) =>
    judge.field(name, parent) ?? (namesOauthCode(name) ? 'strong' : undefined),
  item: (parent) => judge.item(parent),
  hides: (value, secrecy) => judge.hides(value, secrecy),
  text: (text, secrecy) => judge.text(text, secrecy),
})

/** Masks the values of secret names in JSON, whole or cut off, wherever it stands in the text. */
export function maskJson(text: string, given: Judge): string {
  const judge = text.includes('ode"') && isTokenExchange(text) ? withOauthCodes(given) : given
  let masked = ''
  let copied = 0
  for (let from = 0; ; ) {
    // Set each time round, since a string inside the JSON may hold JSON too.
    NAME.lastIndex = from
    const found = NAME.exec(text)
    if (!found) return copied === 0 ? text : masked + text.slice(copied)
    from = NAME.lastIndex
    const secrecy = judge.field(decodeJsonText(found[1] as string))
    if (!secrecy) continue
    const [value, end] = maskValue(text, from, secrecy, judge)
    masked += text.slice(copied, from) + value
    copied = from = end
  }
}

/** The masked form of the JSON value at `start`, and where that value ends. */
function maskValue(text: string, start: number, root: Secrecy, judge: Judge): [string, number] {
  const parents: (Secrecy | undefined)[] = []
  let secrecy: Secrecy | undefined = root
  let masked = ''
  let at = start
  do {
    TOKEN.lastIndex = at
    const [token, double, single] = TOKEN.exec(text) ?? []
    if (token === undefined) break
    at += token.length
    COLON.lastIndex = at
    let shown = token
    if (token === '{' || token === '[') {
      parents.push(secrecy)
      if (token === '[') secrecy = judge.item(secrecy)
    } else if (token === '}' || token === ']') secrecy = parents.pop()
    else if (double !== undefined && parents.length > 0 && COLON.test(text)) {
      const parent = parents.at(-1)
      secrecy = parent === 'listed' ? parent : judge.field(decodeJsonText(double), parent)
    } else if (secrecy && !/^[\s,:]/.test(token)) {
      const quoted = double === undefined ? single : decodeJsonText(double)
      const value = quoted ?? (Number.isNaN(Number(token)) ? token : Number(token))
      if (!/^(true|false|null)$/.test(token) && judge.hides(value, secrecy)) shown = `"${MASK}"`
      else if (quoted && secrecy.endsWith('cookie'))
        shown = JSON.stringify(judge.text(quoted, secrecy))
    }
    masked += shown
  } while (parents.length > 0)
  return [masked, at]
}
