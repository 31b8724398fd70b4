import { types } from 'node:util'
import { MASK } from '../mask.ts'
import type { Secrecy } from './names.ts'

/** Flags, moments in time, `fetch`'s choices of `credentials`, and what is masked already. */
const HARMLESS =
  /^(true|false|null|undefined|include|omit|same-origin|\*+|(\w+ )?\[(masked|redacted)\]|\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.+Z-]*)$/i
/** A smaller number is a count. A larger one may be a PIN or a one-time code. */
const SMALLEST_CODE = 100
const SHORTEST_KEY = 16

export const SCHEME = /^(?:bearer|basic|token|digest|bot|apikey|dpop) +/i
/** What is said of a secret in place of showing it. */
export const VERDICT =
  /^(required|optional|missing|present|provided|invalid|valid|incorrect|expired|revoked|malformed|mismatch|none|empty|unknown|ok|yes|no|set|unset|found|string|number|too|(too|not)[_-]?[a-z]+)$/i
const SENTENCE_WORD = /^["'(]?(\p{L}+(['’_-]\p{L}+)*|\d+|[<>=]+\d*)(\(s\))?["')]?[.,:;!?]?$/u
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u

/** A form's own words, such as "Confirm your password". Any other word may be a passphrase's. */
const PASSWORD_LABEL =
  /^(?:(?:please|enter|re-?enter|re-?type|type|repeat|confirm|choose|create|set|change|update|reset|forgot|show|hide|your|a|the|new|old|current) )+password(?: again)?[?:.…]?$/i

/** A path, an address, a file, or a cache's key such as `user:7`. */
const STRUCTURED = /^\.{0,2}\/?[a-z_-]{3,}[:/]|\.[a-z]{2,4}\d?$/
const CHANGE_OF_CLASS = /\d(?=[a-zA-Z])|[a-zA-Z](?=\d)|[a-z](?=[A-Z])/g

/** Whether the text looks generated, as a key or a token does, and not written. */
export function looksLikeCredential(text: string): boolean {
  if (text.length < SHORTEST_KEY) return false
  const start = text.slice(0, 200).replace(SCHEME, '')
  if (/[\s{}"<>]/.test(start) || STRUCTURED.test(start)) return false
  if (/^(?=.*[a-f])[\da-f-]{16,}$/i.test(start)) return true
  if ((start.match(CHANGE_OF_CLASS)?.length ?? 0) >= start.length / 4) return true
  return (start.match(/[a-z\d]{20,}/gi) ?? []).some(
    (run) => !/^(?:[A-Z]?[a-z]{2,14})(?:[A-Z][a-z]{1,14})+\d{0,4}$|^\d+$/.test(run),
  )
}

export function looksLikeMessage(text: string): boolean {
  if (VERDICT.test(text) || UNSPACED_SCRIPT.test(text)) return true
  const words = text.slice(0, 200).split(' ')
  if (words.length === 2 && SCHEME.test(text)) return VERDICT.test(words[1] as string)
  const written = words.filter((word) => SENTENCE_WORD.test(word))
  return written.length >= 2 && written.length >= words.length * 0.75
}

/** Whether the value is to be masked as a whole. An object is not: its fields are judged in turn. */
export function isSecretValue(value: unknown, secrecy: Secrecy | undefined): boolean {
  if (value == null || value === '' || value === MASK || typeof value === 'boolean') return false
  if (secrecy === 'listed') return true
  const isStrong = secrecy === 'strong' || secrecy === 'inside'
  if (!isStrong && secrecy !== 'weak' && secrecy !== 'auth') return false
  if (typeof value === 'string') return isSecretText(value, secrecy)
  if (typeof value === 'number')
    return isStrong && Number.isInteger(value) && value >= SMALLEST_CODE
  if (typeof value === 'bigint') return isStrong && value >= SMALLEST_CODE
  return types.isArrayBufferView(value) || types.isAnyArrayBuffer(value)
}

function isSecretText(text: string, secrecy: Secrecy): boolean {
  if (HARMLESS.test(text) || (/^[A-Z]/.test(text) && PASSWORD_LABEL.test(text))) return false
  if (secrecy === 'strong') return true
  if (secrecy === 'inside') return !looksLikeMessage(text) && text !== 'Password'
  return looksLikeCredential(text) || (secrecy === 'auth' && /^[^\s:]+:(?!\/\/)\S+$/.test(text))
}
