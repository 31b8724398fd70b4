import type { Profile } from '../profiler/profile.ts'
import { exchangeOf, isMasked, isTruncated, pairsOf } from './exchange.ts'

/** Headers that the client, a proxy or Lantern sets, and those that could cause a 304. */
const NOT_RESENT =
  /^(accept-(charset|encoding)|access-control-request-.*|connection|content-length|cookie2?|date|dnt|expect|host|keep-alive|origin|priority|referer|te|trailer|transfer-encoding|upgrade.*|user-agent|via|(proxy|sec|x-forwarded|x-lantern)-.*|forwarded|x-real-ip|if-(none-match|modified-since))$/
const MAX_URL_LENGTH = 20_000

/** The recorded headers that belong in a repeat of the request. Some may be masked or cut. */
export const headersToResend = (profile: Profile): [name: string, value: string][] =>
  pairsOf(exchangeOf(profile)?.headers).filter(([name]) => !NOT_RESENT.test(name))

export const isUrlTruncated = ({ url }: Profile): boolean =>
  url.length >= MAX_URL_LENGTH || isTruncated(url)

/** Whether the request had a user or a session, as far as the collectors could see. */
export const isSignedIn = ({ collectors: { auth, session } }: Profile): boolean =>
  Boolean(Object(auth).user) || Object(session).count > 0

/** Why the request must not be sent again unasked, or `undefined` if it may be. */
export function reasonNotToResend(profile: Profile): string | undefined {
  const { kind, method, url, status, pending, collectors } = profile
  const type = `${exchangeOf(profile)?.response?.headers['content-type']}`
  if (kind !== 'http' || !['GET', 'HEAD'].includes(method)) return 'it is not a GET or a HEAD'
  if (status === 0) return 'it got no response'
  if (
    pending ||
    status === 101 ||
    Object(collectors.time).streamed ||
    type.includes('event-stream')
  ) {
    return 'it is a stream'
  }
  if (isMasked(url)) return 'its URL has a masked value'
  return isUrlTruncated(profile) ? 'its URL was not recorded in full' : undefined
}
