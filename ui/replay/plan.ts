import type { Profile } from '../../src/profiler/profile.ts'
import { exchangeOf, isMasked, isTruncated, pairsOf } from '../../src/report/exchange.ts'
import { headersToResend, isUrlTruncated } from '../../src/report/resend.ts'
import { type BodyPlan, planBody } from './body.ts'

export interface ReplayPlan {
  method: string
  path: string
  isPathTruncated: boolean
  headers: [name: string, value: string][]
  /** Headers whose value is not known. They are left out unless the user fills them in. */
  unknownHeaders: string[]
  body: BodyPlan
  credentials: RequestCredentials
  /** Each way in which the replay will differ from the request. */
  caveats: string[]
  /** The method may change something. */
  unsafe: boolean
}

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/

/** What a replay to `hostname` would send, and how that falls short. */
export function planReplay(profile: Profile, hostname: string): ReplayPlan {
  const { method, url: path } = profile
  const exchange = exchangeOf(profile)
  const given = pairsOf(exchange?.headers)
  const wanted = headersToResend(profile)
  const unknownHeaders = wanted
    .filter(([, it]) => isMasked(it) || isTruncated(it))
    .map(([name]) => name)
  const caveats = unknownHeaders.map(
    (name) => `The ${name} header was masked or cut. It is left out unless you fill it in.`,
  )
  if (!exchange) caveats.push('The request collector was off, so no headers or body are sent.')
  if (isMasked(path)) caveats.push('The URL has a masked value. Replace or remove it.')
  const isPathTruncated = isUrlTruncated(profile)
  if (isPathTruncated) caveats.push('Only the start of the URL was recorded. Complete it.')

  const host = (exchange?.headers['x-forwarded-host'] ?? exchange?.headers.host)?.replace(
    /:\d+$/,
    '',
  )
  if (host && host !== hostname && !LOOPBACK.test(host)) {
    caveats.push(`The request went to ${host}. The replay goes to ${hostname}.`)
  }

  const [body, bodyCaveats] = exchange
    ? planBody(method, exchange)
    : [{ kind: 'none' } as const, []]
  caveats.push(...bodyCaveats)

  const wasAnonymous = exchange && !given.some(([name]) => /^(cookie|authorization)$/.test(name))
  return {
    method,
    path,
    isPathTruncated,
    headers: wanted.filter(([name]) => !unknownHeaders.includes(name)),
    unknownHeaders,
    body,
    credentials: wasAnonymous ? 'omit' : 'same-origin',
    caveats,
    unsafe: !['GET', 'HEAD', 'OPTIONS'].includes(method),
  }
}
