import type { Profile } from '../profiler/profile.ts'
import type { Change } from '../report/changes/index.ts'
import { exchangeOf, isMasked, isTruncated } from '../report/exchange.ts'
import { headersToResend, isSignedIn } from '../report/resend.ts'

/** The headers with which a request can be repeated, and those that cannot be rebuilt. */
export interface Repeat {
  headers: Headers
  missingHeaders: string[]
  lacksCookie: boolean
}

const isUnknown = (value: string): boolean => isMasked(value) || isTruncated(value)

/** The recorded headers that are known, with `given`, from `-H`, on top. */
export function repeatOf(profile: Profile, given: Headers): Repeat {
  const original = exchangeOf(profile)?.headers
  const recorded = headersToResend(profile).filter(([name]) => !given.has(name))
  const cookies = given.has('cookie') ? [] : (original?.cookie?.split(/;\s*/) ?? [])
  const headers = new Headers(recorded.filter(([, value]) => !isUnknown(value)))
  const knownCookies = cookies.filter((cookie) => !isUnknown(cookie))
  if (knownCookies.length > 0) headers.set('cookie', knownCookies.join('; '))
  // Signing an anonymous request in would be a change of its own.
  const wasAnonymous = original && !original.cookie && !original.authorization
  for (const [name, value] of given) {
    if (!wasAnonymous || !['cookie', 'authorization'].includes(name)) headers.set(name, value)
  }
  return {
    headers,
    missingHeaders: recorded.filter(([, value]) => isUnknown(value)).map(([name]) => name),
    lacksCookie: knownCookies.length < cookies.length,
  }
}

/**
 * Whether being signed out could explain the changes. A browser sends its cookies to public pages
 * too, so a missing one does not excuse everything: a new error or more queries still count.
 */
export function mayBeSignedOut(before: Profile, after: Profile, changes: Change[]): boolean {
  if (changes.length === 0 || (after.status === 404 && before.route && !after.route)) return false
  if (after.status !== before.status && after.status >= 300 && after.status < 500) return true
  if (after.status > before.status && after.status >= 500) return isSignedIn(before)
  const hasLostOnly = changes.every(({ kind, worse }) => kind === 'response' || !worse)
  return after.status === before.status && hasLostOnly
}
