import type { AiData } from '../../../collectors/ai/data.ts'
import type { AuthData } from '../../../collectors/auth/index.ts'
import type { CacheData } from '../../../collectors/cache/data.ts'
import type { DbData, ErrorsData, HttpData, LogsData, TimeData } from '../../../collectors/index.ts'
import type { MailData } from '../../../collectors/mail/data.ts'
import type { SocketMessage, WebsocketData } from '../../../collectors/websocket/data.ts'
import type { CallSite, Profile } from '../../profiler/profile.ts'
import type { Snapshot } from '../../snapshot/types.ts'
import { exchangeOf } from '../exchange.ts'
import { formatBytes, formatCount, formatMs, plural } from '../format.ts'
import { siteName } from '../paths.ts'
import { waterfallOf } from '../waterfall.ts'
import { snapshotText } from './snapshot.ts'

/** A part of a report: lines of recorded text, not yet fenced. */
export interface Section {
  title: string
  /** The collector that has the rest. */
  collector: string
  /** It throws if the collector is off, or if the user's own of that name stores something else. */
  lines(profile: Profile, root: string): string[]
  /** The most characters that one line, and the whole section, may take. */
  maxLine: number
  maxLength: number
}

const dataOf = <Data>(profile: Profile, name: string): Snapshot<Data> =>
  profile.collectors[name] as Snapshot<Data>

export const at = (site: CallSite | undefined, root: string): string =>
  site ? ` at ${siteName(site, root)}` : ''

export const flat = (text: string): string => text.replace(/\s+/g, ' ')

export const notKept = (omitted: number): string[] =>
  omitted > 0 ? [`${formatCount(omitted)} more counted, but not kept`] : []

/** The lines around the place where the first unexpected error was thrown. */
function source(profile: Profile, root: string): string[] {
  const error = dataOf<ErrorsData>(profile, 'errors').errors.find(({ expected }) => !expected)
  const frames = error?.frames.filter(({ user }) => user) ?? []
  const [first] = frames
  const code = first?.source?.code.split('\n').map((text, index) => {
    const line = Number(first.source?.firstLine) + index
    return `${line === first.line ? '>' : ' '} ${line} | ${text}`
  })
  return [
    ...(code ?? []),
    ...frames.map((frame) => `${frame.function ?? ''}${at(frame, root)}`.trim()),
  ]
}

function time(profile: Profile): string[] {
  return waterfallOf(dataOf<TimeData>(profile, 'time'))
    .map(({ name, count, ownMs, totalMs }) => ({ name, count, ms: ownMs ?? totalMs }))
    .sort((a, b) => b.ms - a.ms)
    .filter(({ ms }) => ms >= profile.durationMs / 20)
    .map(({ name, count, ms }) => {
      const overlap = ms > profile.durationMs ? ' in all, overlapping' : ''
      return `${formatMs(ms)}${overlap}: ${count > 1 ? `${count} × ` : ''}${flat(name)}`
    })
}

function queries(profile: Profile, root: string): string[] {
  const { count, durationMs, omitted, queries, unread = [] } = dataOf<DbData>(profile, 'db')
  const groups = new Map<string, { count: number; ms: number }>()
  for (const { sql, site, durationMs } of queries.filter(({ sql }) => sql)) {
    const key = `${at(site, root)}: ${flat(sql)}`
    const { count = 0, ms = 0 } = groups.get(key) ?? {}
    groups.set(key, { count: count + 1, ms: ms + durationMs })
  }
  return [
    ...unread.map(({ library, message }) => `Not recorded: ${library}. ${message}`),
    ...(count > 0 ? [`${plural(count, 'query', 'queries')} in ${formatMs(durationMs)}`] : []),
    ...notKept(omitted),
    ...[...groups]
      .sort(([, a], [, b]) => b.ms - a.ms)
      .map(([key, { count, ms }]) => `${count} × in ${formatMs(ms)}${key}`),
  ]
}

function calls(profile: Profile, root: string): string[] {
  const { calls, omitted } = dataOf<HttpData>(profile, 'http')
  const lines = calls.map(
    ({ method, url, status, error, durationMs, site }) =>
      `${status ?? (error ? 'failed' : 'pending')} in ${formatMs(durationMs)}${at(site, root)}: ${method} ${url}`,
  )
  return [...lines, ...notKept(omitted)]
}

function logs(profile: Profile, root: string): string[] {
  const { lines, omitted, unread = [] } = dataOf<LogsData>(profile, 'logs')
  return [
    ...unread.map(({ name, advice }) => `Not recorded: ${name}. ${advice}`),
    ...lines.map(({ level, message, values = [], site }) => {
      const parts = [message, ...values.map(snapshotText)]
      return `${level}${at(site, root)}: ${flat(parts.join(' ')).trim()}`
    }),
    ...notKept(omitted),
  ]
}

function websocket(profile: Profile, root: string): string[] {
  const { connection, received, sent, sentCount } = dataOf<WebsocketData>(profile, 'websocket')
  const content = ({ text, size }: Snapshot<SocketMessage>): string =>
    text === null ? `binary, ${formatBytes(size)}` : flat(text)
  const totals =
    connection &&
    `${connection.received} received, ${connection.omitted} of them not recorded; ${connection.sent} sent`
  return [
    ...(totals ? [totals] : []),
    ...(received ? [`Received: ${content(received)}`] : []),
    ...sent.map((message) => `Sent${at(message.site, root)}: ${content(message)}`),
    ...notKept(sentCount - sent.length),
  ]
}

function user(profile: Profile, root: string): string[] {
  const auth = dataOf<AuthData>(profile, 'auth')
  if (typeof auth?.via !== 'string') return []
  const { via, expiresAt, signedOut, site } = auth
  const name = profile.entries.find((entry) => entry.name === 'auth')?.details?.User
  const until = signedOut ? ', signed out' : expiresAt ? `, expires ${expiresAt}` : ''
  return [flat(`${name ?? 'signed in'}, via ${via}${at(site, root)}${until}`)]
}

function cache(profile: Profile): string[] {
  // The user's own collector of this name may have a count too.
  if (!Array.isArray(dataOf<CacheData>(profile, 'cache').commands)) return []
  const {
    count,
    durationMs,
    hits,
    misses,
    failed,
    unread = [],
  } = dataOf<CacheData>(profile, 'cache')
  const lookups =
    hits + misses > 0 ? `, ${plural(hits, 'hit')}, ${plural(misses, 'miss', 'misses')}` : ''
  const failures = failed > 0 ? `, ${formatCount(failed)} failed` : ''
  return [
    ...(count > 0
      ? [`${plural(count, 'command')} in ${formatMs(durationMs)}${lookups}${failures}`]
      : []),
    ...unread.map(({ library, message }) => `Not recorded: ${library}. ${message}`),
  ]
}

function mail(profile: Profile, root: string): string[] {
  const { messages, omitted } = dataOf<MailData>(profile, 'mail')
  const lines = messages.map(({ to, subject, error, rejected, durationMs, site }) => {
    const outcome = error
      ? 'failed'
      : rejected
        ? 'partly refused'
        : durationMs === null
          ? 'pending'
          : 'sent'
    return `${outcome}${at(site, root)}: "${flat(subject)}"${to && ` to ${flat(to)}`}`
  })
  return [...lines, ...notKept(omitted)]
}

function modelCalls(profile: Profile, root: string): string[] {
  const { calls, omitted } = dataOf<AiData>(profile, 'ai')
  const lines = calls.map((call) => {
    const { model, error, pending, inputTokens, outputTokens, finishReason, toolCalls } = call
    const outcome = error ? 'failed' : pending ? 'pending' : call.aborted ? 'aborted' : 'answered'
    const facts = [
      model ?? 'unknown model',
      inputTokens !== undefined && `${plural(inputTokens, 'token')} in`,
      outputTokens !== undefined && `${plural(outputTokens, 'token')} out`,
      toolCalls.length > 0 && plural(toolCalls.length, 'tool call'),
      finishReason && `ended with ${finishReason}`,
    ]
    return `${outcome} in ${formatMs(call.durationMs)}${at(call.site, root)}: ${flat(facts.filter(Boolean).join(', '))}`
  })
  return [...lines, ...notKept(omitted)]
}

function body(side: 'request' | 'response'): Section['lines'] {
  return (profile) => {
    const exchange = exchangeOf(profile)
    const { body, headers } = (side === 'request' ? exchange : exchange?.response) ?? {}
    const lines = side === 'response' && headers?.location ? [`Location: ${headers.location}`] : []
    if (!body?.size) return lines
    const head = `${body.contentType ?? 'No type'}, ${formatBytes(body.size)}`
    return [...lines, body.text ? `${head}\n${body.text}` : head]
  }
}

/** In the order in which they get room. */
export const SECTIONS: Section[] = [
  { title: 'Source', collector: 'errors', lines: source, maxLine: 160, maxLength: 1300 },
  { title: 'Websocket', collector: 'websocket', lines: websocket, maxLine: 300, maxLength: 900 },
  { title: 'User', collector: 'auth', lines: user, maxLine: 200, maxLength: 250 },
  { title: 'Where the time went', collector: 'time', lines: time, maxLine: 100, maxLength: 500 },
  { title: 'Queries', collector: 'db', lines: queries, maxLine: 400, maxLength: 1800 },
  { title: 'Cache', collector: 'cache', lines: cache, maxLine: 200, maxLength: 350 },
  { title: 'Outgoing calls', collector: 'http', lines: calls, maxLine: 200, maxLength: 700 },
  { title: 'Model calls', collector: 'ai', lines: modelCalls, maxLine: 200, maxLength: 500 },
  { title: 'Mail', collector: 'mail', lines: mail, maxLine: 200, maxLength: 500 },
  { title: 'Logs', collector: 'logs', lines: logs, maxLine: 240, maxLength: 1000 },
  {
    title: 'Request body',
    collector: 'request',
    lines: body('request'),
    maxLine: 400,
    maxLength: 600,
  },
  {
    title: 'Response',
    collector: 'request',
    lines: body('response'),
    maxLine: 500,
    maxLength: 900,
  },
]
