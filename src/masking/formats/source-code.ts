import { MASK } from '../mask-text.ts'

/** A string, to the end of the line if it goes on; a name; or the end of a statement. */
const TOKEN = /(["'`])((?:\\.|(?!\1)[^\\])*)(\1|\\?$)|[\w$]+|;/g
/** What follows a name that is being given, passed with or compared to a value. */
const TAKES_VALUE = /^[\]\s?]*(?:[:=,(]|!=|\?\?|\|\|)/
const GOES_ON = /(?:[=:(+[]|\?\?|\|\|)\s*$/
const LONG_RUN = /[\w+/=-]{24,}/g
const SCHEME = /\b(Bearer|Basic) [\w.~+/=-]{8,}/g

/** Letters and digits that alternate as they do in a generated key, and not in a name or a path. */
const looksRandom = (run: string): boolean => (run.match(/\d+[a-z]/gi)?.length ?? 0) >= 3

/**
 * Masks the credentials that may be written in source code: strings that follow a secret's name
 * in the same statement, and anything that looks like a generated key.
 */
export function maskSource(lines: string[], isSecret: (name: string) => boolean): string[] {
  let afterSecret = false
  return lines.map((line) => {
    const mask = (token: string, quote?: string, text = '', close = '', at = 0): string => {
      const rest = line.slice(at + token.length)
      const name = quote ? text : token
      const isName = /^[\w$.-]+$/.test(name) && TAKES_VALUE.test(rest)
      const hide = quote && text && afterSecret && !(isName && rest.startsWith(':'))
      if (token === ';') afterSecret = false
      else if (isName && isSecret(name)) afterSecret = true
      return hide ? quote + MASK + close : token
    }
    const masked = line.replace(TOKEN, mask)
    afterSecret &&= GOES_ON.test(line)
    return masked
      .replace(SCHEME, `$1 ${MASK}`)
      .replace(LONG_RUN, (run) => (looksRandom(run) ? MASK : run))
  })
}
