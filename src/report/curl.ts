import { type Exchange, isMasked, isTruncated, pairsOf } from './exchange.ts'

/**
 * Control characters, which a terminal would act on when pasted. A quoted line feed is harmless.
 */
const CONTROL = /(?!\n)\p{Cc}/u
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
const SET_BY_CURL =
  /^(host|connection|content-length|transfer-encoding|accept-encoding|x-lantern-.*)$/

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A POSIX command that prints the text, and holds no control character itself. */
function printing(text: string): string {
  const octal = (byte: number): string => `\\0${byte.toString(8).padStart(3, '0')}`
  const escaped = text.replace(/[\p{Cc}\\'!]/gu, (letter) =>
    Array.from(new TextEncoder().encode(letter), octal).join(''),
  )
  return `printf %b '${escaped}'`
}

const word = (text: string): string =>
  CONTROL.test(text) ? `"$(${printing(text)})"` : quoted(text)

/** The request as a command for any POSIX shell. No text in it can run, or make curl read a file. */
export function curlCommand({ method, url, headers, body }: Exchange): string {
  const address = /^https?:\/\//.test(url) ? url : `http://${url}`
  const parts = [`curl ${/[[\]{}]/.test(address) ? '--globoff ' : ''}${word(address)}`]
  const text = body?.text || undefined
  if (method === 'HEAD') parts.push('--head')
  else if (method !== (text ? 'POST' : 'GET')) parts.push(`-X ${word(method)}`)
  for (const [name, value] of pairsOf(headers)) {
    if (!HEADER_NAME.test(name) || SET_BY_CURL.test(name)) continue
    parts.push(`-H ${word(value ? `${name}: ${value}` : `${name};`)}`)
  }
  if ('accept-encoding' in headers) parts.push('--compressed')
  // Otherwise curl would add a form Content-Type of its own.
  if (text && !('content-type' in headers)) parts.push("-H 'content-type:'")
  const isPiped = text && CONTROL.test(text)
  if (text) parts.push(isPiped ? '--data-binary @-' : `--data-raw ${quoted(text)}`)
  return (isPiped ? `${printing(text)} | ` : '') + parts.join(' \\\n  ')
}

/** How the command falls short of the request, if it does. */
export function curlCaveat(exchange: Exchange): string {
  const { body } = exchange
  const caveats = [
    isMasked(curlCommand(exchange)) && 'Replace each [masked] with the real value.',
    body?.size &&
      (body.truncated || isTruncated(body.text ?? '')) &&
      'The body was not recorded in full.',
  ]
  return caveats.filter(Boolean).join(' ')
}
