import type { Profile } from '../profiler/profile.ts'
import { exchangeOf, indentJson, pairsOf } from './exchange.ts'
import { formatBytes, formatCount, formatMs, plural } from './format.ts'
import { type DiffLine, diffLines, foldUnchanged } from './line-diff.ts'

/** The parts of other collectors' data that are compared. Any of it may be missing. */
interface Compared {
  db?: { count?: number; durationMs?: number; shapes?: { shape?: string; count: number }[] }
  services?: {
    count?: number
    operations?: { service?: string; operation: string; count: number }[]
  }
  memory?: { heapBefore: number; heapAfter: number }
}

export interface Figure {
  label: string
  before: number
  after: number
  format: (value: number) => string
  /** For a measurement that varies between runs: a change up to this size is ignored. */
  noise?: number
}

export interface CountChange {
  name: string
  before: number
  after: number
}

export interface Comparison {
  /** Such as "26 queries → 2, 48 ms → 6 ms". */
  headline: string
  figures: Figure[]
  /** Missing where one of the profiles lacks the collector. */
  statements?: CountChange[] | undefined
  calls?: CountChange[] | undefined
  response?: ResponseChanges | undefined
}

export interface ResponseChanges {
  fields: { name: string; before: string | undefined; after: string | undefined }[]
  /** Empty if the bodies are the same, and missing if one of them is not text. */
  body: DiffLine[] | undefined
  /** Only the start of a body was recorded. */
  partial: boolean
}

const dataOf = (profile: Profile): Compared => profile.collectors as Compared

const FIGURES: (Omit<Figure, 'before' | 'after'> & {
  of: (profile: Profile) => number | undefined
})[] = [
  { label: 'Time', of: (it) => it.durationMs, format: formatMs, noise: 2 },
  { label: 'Queries', of: (it) => dataOf(it).db?.count, format: formatCount },
  { label: 'Database time', of: (it) => dataOf(it).db?.durationMs, format: formatMs, noise: 1 },
  { label: 'Service calls', of: (it) => dataOf(it).services?.count, format: formatCount },
  { label: 'Errors', of: (it) => Number(it.facts.errors ?? 0), format: formatCount },
  {
    label: 'Process heap Δ',
    of: (it) => Number(dataOf(it).memory?.heapAfter) - Number(dataOf(it).memory?.heapBefore),
    format: formatBytes,
    noise: Number.POSITIVE_INFINITY,
  },
  {
    label: 'Response size',
    of: (it) => exchangeOf(it) && (exchangeOf(it)?.response.body?.size ?? 0),
    format: formatBytes,
    noise: Number.POSITIVE_INFINITY,
  },
]

/** The largest changes first. */
function countChanges(
  before?: [string, number][],
  after?: [string, number][],
): CountChange[] | undefined {
  if (!before || !after) return undefined
  const changes = new Map<string, CountChange>()
  for (const [side, counts] of [
    ['before', before],
    ['after', after],
  ] as const) {
    for (const [name, count] of counts) {
      const change = changes.get(name) ?? { name, before: 0, after: 0 }
      change[side] += count
      changes.set(name, change)
    }
  }
  const size = (change: CountChange): number => Math.abs(change.after - change.before)
  return [...changes.values()].sort((a, b) => size(b) - size(a))
}

const statementsOf = (profile: Profile): [string, number][] | undefined =>
  dataOf(profile).db?.shapes?.flatMap(({ shape, count }) => (shape ? [[shape, count]] : []))

const callsOf = (profile: Profile): [string, number][] | undefined =>
  dataOf(profile).services?.operations?.flatMap(({ service, operation, count }) =>
    service ? [[`${service}.${operation}`, count]] : [],
  )

function responseOf(profile: Profile) {
  const response = exchangeOf(profile)?.response
  if (!response) return undefined
  const fields = new Map([['Status', `${profile.status}`]])
  for (const [name, value] of pairsOf(response.headers)) {
    if (name !== 'date')
      fields.set(name, fields.has(name) ? `${fields.get(name)}\n${value}` : value)
  }
  const { text, contentType, truncated } = response.body ?? { text: '', truncated: false }
  // JSON and HTML often come as one line, of which a diff by lines would say nothing.
  const spread = /json/.test(`${contentType}`)
    ? text && indentJson(text)
    : text?.replaceAll('><', '>\n<')
  return { fields, text, lines: spread?.split('\n'), truncated }
}

function responseChanges(first: Profile, second: Profile): ResponseChanges | undefined {
  const [before, after] = [first, second].map(responseOf)
  if (!before || !after) return undefined
  const fields = [...new Set([...before.fields.keys(), ...after.fields.keys()])]
    .map((name) => ({ name, before: before.fields.get(name), after: after.fields.get(name) }))
    .filter((field) => field.before !== field.after)
  const lines = before.lines && after.lines && diffLines(before.lines, after.lines)
  const body = lines && (lines.some(({ sign }) => sign !== ' ') ? foldUnchanged(lines) : [])
  return { fields, body, partial: before.truncated || after.truncated }
}

/** Rounds to whole milliseconds, except below 1 ms. */
const roughMs = (ms: number): string => formatMs(ms >= 1 ? Math.round(ms) : ms)

export function compareProfiles(before: Profile, after: Profile): Comparison {
  const figures = FIGURES.map(({ of, ...figure }) => ({
    ...figure,
    before: Number(of(before)),
    after: Number(of(after)),
  })).filter(
    (it) =>
      Number.isFinite(it.before + it.after) &&
      (it.before !== 0 || it.after !== 0 || it.label === 'Time'),
  )
  const queries = figures.find(({ label }) => label === 'Queries')
  const parts = [
    before.status !== after.status && `Status ${before.status} → ${after.status}`,
    queries && `${plural(queries.before, 'query', 'queries')} → ${formatCount(queries.after)}`,
    `${roughMs(before.durationMs)} → ${roughMs(after.durationMs)}`,
  ]
  return {
    headline: parts.filter(Boolean).join(', '),
    figures,
    statements: countChanges(statementsOf(before), statementsOf(after)),
    calls: countChanges(callsOf(before), callsOf(after)),
    response: responseChanges(before, after),
  }
}

/** `undefined` for a change that is within the noise. */
export function verdictOn({ before, after, noise }: Figure): 'ok' | 'warn' | undefined {
  const least = noise === undefined ? 0 : Math.max(noise, before * 0.2)
  if (Math.abs(after - before) <= least) return undefined
  return after < before ? 'ok' : 'warn'
}
