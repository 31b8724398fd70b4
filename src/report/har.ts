import type { Profile } from '../profiler/profile.ts'
import { type Exchange, exchangeOf, pairsOf } from './exchange.ts'

const named = (record?: Record<string, unknown>): { name: string; value: string }[] =>
  pairsOf(record).map(([name, value]) => ({ name, value }))

function contentOf(body: Exchange['body'] | undefined) {
  const comment = body?.text === null ? 'Not recorded.' : 'Only the start was recorded.'
  return {
    mimeType: body?.contentType ?? '',
    text: body?.text ?? '',
    ...(body?.truncated && { comment }),
  }
}

/** `size` is the decoded size, and -1 where that is unknown. `compression` is the bytes saved. */
function sizesOf(body: Exchange['body'] | undefined, coding: unknown = 'identity') {
  if (!body || /^identity$/i.test(`${coding}`)) return { size: body?.size ?? 0 }
  const { size, decodedSize } = body
  return decodedSize === undefined
    ? { size: -1 }
    : { size: decodedSize, compression: decodedSize - size }
}

function entryOf(profile: Profile, origin: string) {
  const exchange = exchangeOf(profile)
  const { headers, body } = exchange?.response ?? {}
  const { headersMs = profile.durationMs } = Object(profile.collectors.time) as {
    headersMs?: number
  }
  const wait = Math.min(headersMs, profile.durationMs)
  // A profile holds neither the protocol's version nor the size of the headers.
  const unknown = { httpVersion: '', headersSize: -1 }
  return {
    startedDateTime: new Date(profile.startedAt).toISOString(),
    time: profile.durationMs,
    request: {
      method: profile.method,
      url: exchange?.url ?? origin + profile.url,
      cookies: named(exchange?.cookies),
      headers: named(exchange?.headers),
      queryString: named(exchange?.query),
      ...(exchange?.body && { postData: contentOf(exchange.body) }),
      bodySize: exchange ? (exchange.body?.size ?? 0) : -1,
      ...unknown,
    },
    response: {
      status: profile.status,
      statusText: '',
      cookies: pairsOf({ cookie: headers?.['set-cookie'] }).map(([, cookie]) => {
        const [, name = '', value = ''] = /^([^=;]*)=?([^;]*)/.exec(cookie) ?? []
        return { name, value }
      }),
      headers: named(headers),
      content: { ...sizesOf(body, headers?.['content-encoding']), ...contentOf(body) },
      redirectURL: `${headers?.location ?? ''}`,
      bodySize: exchange ? (body?.size ?? 0) : -1,
      ...unknown,
    },
    cache: {},
    timings: { send: 0, wait, receive: profile.durationMs - wait },
  }
}

/** The finished HTTP requests among the profiles, oldest first, as an HTTP Archive 1.2. */
export function toHar(profiles: Profile[], origin: string) {
  const entries = profiles
    .filter(({ kind, pending }) => kind === 'http' && !pending)
    .sort((a, b) => a.startedAt - b.startedAt)
    .map((profile) => entryOf(profile, origin))
  const creator = { name: 'Lantern', version: `profile format ${profiles[0]?.version ?? 1}` }
  return { log: { version: '1.2', creator, comment: 'Secrets are masked.', entries } }
}
