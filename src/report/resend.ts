import type { Profile, ProfileSummary } from '../profiler/profile.ts'
import { exchangeOf, isMasked, isTruncated, pairsOf } from './exchange.ts'
import { isRedirect } from './relations.ts'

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

/** What it did that costs money or reaches people, as a reason not to send it again. */
export function costlyEffectOf({ collectors: { ai, mail } }: Profile): string | undefined {
  if (Object(ai).count > 0) return 'it called a language model, which costs money'
  return Object(mail).count > 0 ? 'it sent mail' : undefined
}

/** Like `costlyEffectOf`, and also for the jobs and requests that the app started for it. */
export async function costlyEffectUnder(
  request: ProfileSummary,
  all: ProfileSummary[],
  load: (id: string) => Promise<Profile | undefined> | Profile | undefined,
): Promise<string | undefined> {
  // A set's loop also visits what is added on the way.
  const family = new Set([request])
  for (const parent of family) {
    const profile = await load(parent.id)
    const effect = profile && costlyEffectOf(profile)
    if (effect) return effect
    for (const child of all)
      if (child.parentId === parent.id && !isRedirect(parent, child)) family.add(child)
  }
  return undefined
}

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
  return isUrlTruncated(profile) ? 'its URL was not recorded in full' : costlyEffectOf(profile)
}
