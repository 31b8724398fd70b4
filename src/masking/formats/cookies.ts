import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import { decodePercents } from '../text/decode.ts'

/** Masks a `Cookie` header, or with `firstOnly` the first pair of a `Set-Cookie` header. */
export function maskCookies(header: string, firstOnly: boolean, judge: Judge): string {
  const pairs = header.split(';').map((pair, index) => {
    if (firstOnly && index > 0) return pair
    const split = pair.indexOf('=') + 1
    const secrecy = judge.field(pair.slice(0, Math.max(split - 1, 0)).trim(), 'cookie')
    const value = decodePercents(pair.slice(split).trim().replace(/^"|"$/g, ''))
    // A cookie may also be JSON or a URL with a secret in it.
    const isSecret =
      judge.hides(value, secrecy) ||
      (secrecy === 'weak' && !/cookie/i.test(value) && judge.text(value) !== value)
    return isSecret ? pair.slice(0, split) + MASK : pair
  })
  return pairs.join(';')
}
