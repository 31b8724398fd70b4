import type { Profile } from '../profiler/profile.ts'
import { leadsElsewhere } from '../report/changes/response.ts'
import { exchangeOf, isMasked, isTruncated } from '../report/exchange.ts'
import { headersToResend } from '../report/resend.ts'

/** The headers with which a request can be repeated, and those that cannot be rebuilt. */
export interface Repeat {
  headers: Headers
  missing: string[]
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
  const missing = recorded.filter(([, value]) => isUnknown(value)).map(([name]) => name)
  if (knownCookies.length < cookies.length) missing.push('cookie')
  return { headers, missing }
}

/**
 * Whether the app has turned `after` away, as it does to someone who is signed out. A browser sends
 * its credentials to public routes too, so their absence excuses no other difference.
 */
export const isRefused = (before: Profile, after: Profile): boolean =>
  ([401, 403].includes(after.status) && after.status !== before.status) ||
  leadsElsewhere(before, after)
