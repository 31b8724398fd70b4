import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import type { Secrecy } from '../rules/names.ts'
import { isSecretValue } from '../rules/values.ts'
import { maskShapes, maskUrlCredentials } from '../text/shapes.ts'

/** A string, to the end of the line if it goes on. */
const STRING = /(["'`])((?:\\.|(?!\1)[^\\])*)(\1|\\?$)/g
/** A name, perhaps with a type, and what gives it a value, compares it to one, or is its fallback. */
const GIVEN =
  /([\w$.-]+)["'`]?[\]!]?(?:\??: *[\w |]+(?= =))?\s*(?:[!=]?==?|:|\?\?=?|\|\|=?)\s*(?:[\w$.]+!? (?:\?\?|\|\|)\s*)?(?:(?:Buffer\.from|new TextEncoder\(\)\.encode)\()?$/
/** As in `headers.set('Authorization', '…')` and `setPassword('…')`. */
const PASSED =
  /(?:set|append|header|setHeader|setItem)\(\s*["'`]([\w.-]+)["'`],\s*$|\b((?:set|with)[A-Z]\w*)\($/
const LONG_RUN = /[\w+/=-]{24,}/g
const SCHEME = /\b(Bearer|Basic) [\w.~+/=-]{8,}(?=["'`]|$)/g

/** Letters and digits that alternate as they do in a generated key, and not in a name or a path. */
const looksRandom = (run: string): boolean => (run.match(/\d+[a-z]/gi)?.length ?? 0) >= 3

/**
 * Masks the credentials that may be written in source code: a string that is given to a secret's
 * name, and anything that looks like a generated key. A string that is passed to a function, as in
 * `token = header('authorization')`, names a thing and stays.
 */
export function maskSource(lines: string[], judge: Judge): string[] {
  return lines.map((line, index) => {
    const masked = line.replace(STRING, (_, quote: string, text: string, close, at: number) => {
      const before = `${lines[index - 1] ?? ''}\n${line.slice(0, at)}`.slice(-160)
      const isComputed = quote === '`' && /^(\w+ )?\$\{.*\}$/.test(text)
      const isSecret = !isComputed && isSecretValue(text, secrecyAfter(before, judge))
      // A string may itself be JSON or a URL with a secret in it.
      const shown = text.includes('${') ? text : judge.text(text)
      return quote + (isSecret ? MASK : shown) + close
    })
    return maskShapes(maskUrlCredentials(masked, judge), judge)
      .replace(SCHEME, `$1 ${MASK}`)
      .replace(LONG_RUN, (run) => (looksRandom(run) ? MASK : run))
  })
}

function secrecyAfter(code: string, judge: Judge): Secrecy | undefined {
  // In `typeof token === 'string'` and `ok ? token : 'none'`, the string is not the name's value.
  if (/(typeof |\? )[\w$.?]+ *(?:[!=]==?|:) *$/.test(code)) return undefined
  const [, given] = GIVEN.exec(code) ?? []
  const [, header, setter] = PASSED.exec(code) ?? []
  return judge.field(given ?? header ?? setter ?? '')
}
