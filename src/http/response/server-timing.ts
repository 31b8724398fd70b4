import type { Context } from 'hono'
import type { Recording } from '../../profiler/recording.ts'
import type { OutgoingResponse } from '../../runtime/index.ts'
import type { HeaderRecord } from './reply.ts'

const TIMED_CATEGORIES = ['db', 'http', 'render']
/** One item of the header's list. A comma within quotes does not end it. */
const METRIC = /(?:"(?:\\.|[^"\\])*"|[^,])+/g
const OWN_METRIC = /^\s*lantern(;desc="[\w-]+"|-(db|http|render));dur=[\d.]+\s*$/

/** Adds `X-Lantern-Profile`, and our metrics after the app's own in `Server-Timing`. */
export function addOwnHeaders(
  headers: HeaderRecord,
  recording: Recording,
  c: Context,
  outgoing: OutgoingResponse | undefined,
): void {
  const metrics = ownMetrics(recording)
  const theirs = withoutOwnHeaders(headers)['server-timing']
  // The reply's header replaces one that was set on the server's own response.
  const direct = outgoing?.getHeader('server-timing')
  const after = (own: unknown): string => (own ? `${own}, ${metrics}` : metrics)
  headers['server-timing'] = after(theirs ?? direct)
  headers['x-lantern-profile'] = recording.id
  // An `etag()` that runs before us strips a 304's headers, and the browser would keep the old id.
  if (c.req.header('if-none-match')) {
    outgoing?.setHeader('server-timing', after(direct))
    outgoing?.setHeader('x-lantern-profile', recording.id)
  }
}

/** Our part of a response's `Server-Timing` header. */
function ownMetrics({ id, headersMs = 0, timeline }: Recording): string {
  let metrics = `lantern;desc="${id}";dur=${headersMs.toFixed(2)}`
  const busy = timeline.busyMs()
  for (const category of TIMED_CATEGORIES) {
    if (category in busy) metrics += `, lantern-${category};dur=${busy[category]}`
  }
  return metrics
}

/** The headers as the app made them. A proxied or cached response may carry another request's. */
export function withoutOwnHeaders(headers: HeaderRecord): HeaderRecord {
  if (headers['server-timing'] === undefined) return headers
  const { 'x-lantern-profile': _id, 'server-timing': timing, ...rest } = headers
  const metrics = String(timing).match(METRIC) ?? []
  const theirs = metrics.filter((metric) => !OWN_METRIC.test(metric))
  const kept = theirs.length === metrics.length ? timing : theirs.join(',').trim()
  return kept ? { ...rest, 'server-timing': kept } : rest
}
