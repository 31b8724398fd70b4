import { relative } from 'node:path'
import type { DbData, ErrorsData, ServicesData } from '../../collectors/index.ts'
import type { CallSite, Profile } from '../profiler/profile.ts'
import { findingsOf } from '../report/findings.ts'
import { plural } from '../report/format.ts'
import type { Snapshot } from '../snapshot/types.ts'

/**
 * The matchers' types, to add to your test runner's.
 * @example
 * declare module 'vitest' {
 *   interface Matchers<T> extends LanternMatchers<T> {}
 * }
 */
export interface LanternMatchers<Result = void> {
  toHaveQueryCount(expected: number | { max: number }): Result
  toHaveNoNPlusOne(): Result
  toHaveCalledService(name: string, operation?: string): Result
  toHaveNoErrors(): Result
  toHaveNoFindings(): Result
}

interface MatcherResult {
  pass: boolean
  message(): string
}

interface Data {
  db: DbData
  services: ServicesData
  errors: ErrorsData
}

const MAX_LINES = 20

/** Throws if the collector `needed` has failed; with no name, if any has. */
function profileOf(received: unknown, needed?: string): Profile {
  const profile: Profile = Object(received).profile ?? Object(received)
  if (!profile.collectors)
    throw new TypeError('Expected a profile, as `await profile(app, path)` gives.')
  const fault = profile.errors?.find(({ collector }) => !needed || collector === needed)
  if (fault) throw new Error(`The "${fault.collector}" collector failed: ${fault.message}`)
  return profile
}

/** A matcher that cannot see its data throws, so that neither it nor its negation passes. */
function dataOf<Name extends keyof Data>(
  received: unknown,
  name: Name,
): [title: string, data: Snapshot<Data[Name]>] {
  const profile = profileOf(received, name)
  const data = profile.collectors[name]
  if (!data) throw new Error(`This profile has no "${name}" data. Switch that collector on.`)
  return [`${profile.method} ${profile.url}`, data as Snapshot<Data[Name]>]
}

function stackLine(site: CallSite | undefined): string {
  return site ? `\n    at ${relative(process.cwd(), site.file)}:${site.line}:${site.column}` : ''
}

function withDetails(headline: string, lines: string[]): string {
  const rest = lines.length > MAX_LINES ? [`… and ${lines.length - MAX_LINES} more`] : []
  return [headline, ...[...lines.slice(0, MAX_LINES), ...rest].map((line) => `  ${line}`)].join(
    '\n',
  )
}

/** Each statement once for each place that ran it, the most frequent first. */
function statementsOf({ queries, omitted }: Snapshot<DbData>): string[] {
  const counts = new Map<string, number>()
  for (const { sql, site } of queries)
    counts.set(sql + stackLine(site), (counts.get(sql + stackLine(site)) ?? 0) + 1)
  const lines = [...counts].sort((a, b) => b[1] - a[1]).map(([text, count]) => `${count} × ${text}`)
  return omitted > 0 ? [...lines, `${omitted} more were counted but not kept`] : lines
}

/**
 * Assertions on a profile, for Vitest's or Jest's `expect`.
 * @example
 * expect.extend(lanternMatchers)
 * expect(await profile(app, '/albums')).toHaveQueryCount({ max: 2 })
 */
export const lanternMatchers = {
  toHaveQueryCount(received: unknown, expected: number | { max: number }): MatcherResult {
    const isExact = typeof expected === 'number'
    const limit = isExact ? expected : expected?.max
    if (!Number.isInteger(limit) || limit < 0) {
      throw new TypeError('toHaveQueryCount() takes a whole number, or { max: number }.')
    }
    const [title, db] = dataOf(received, 'db')
    const pass = isExact ? db.count === limit : db.count <= limit
    const wanted = `${pass ? 'not ' : ''}to run ${isExact ? '' : 'at most '}${plural(limit, 'query', 'queries')}`
    return {
      pass,
      message: () =>
        withDetails(`Expected ${title} ${wanted}, but it ran ${db.count}:`, statementsOf(db)),
    }
  },

  toHaveNoNPlusOne(received: unknown): MatcherResult {
    const [title, db] = dataOf(received, 'db')
    const found = db.findings.filter(({ type }) => type === 'n+1')
    const lines = found.map(({ count, sql, site }) => `${count} × ${sql}${stackLine(site)}`)
    const pass = found.length === 0
    const headline = pass
      ? `Expected ${title} to have an N+1, but it has none.`
      : `Expected ${title} to have no N+1, but it repeats:`
    return { pass, message: () => withDetails(headline, lines) }
  },

  toHaveCalledService(received: unknown, name: string, operation?: string): MatcherResult {
    const [title, { operations, calls }] = dataOf(received, 'services')
    const pass = operations.some(
      (each) =>
        each.service.toLowerCase() === name.toLowerCase() &&
        (operation === undefined || each.operation === operation),
    )
    const lines = operations.map(({ service, operation, count }) => {
      const first = calls.find((call) => call.service === service && call.operation === operation)
      return `${count} × ${service}.${operation}${stackLine(first?.site)}`
    })
    const wanted = `${pass ? 'not ' : ''}to call ${operation === undefined ? name : `${name}.${operation}`}`
    const outcome = lines.length > 0 ? 'It called:' : 'It called no service.'
    return { pass, message: () => withDetails(`Expected ${title} ${wanted}. ${outcome}`, lines) }
  },

  toHaveNoErrors(received: unknown): MatcherResult {
    const [title, { count, errors }] = dataOf(received, 'errors')
    const lines = errors.map(
      ({ name, message, frames }) =>
        `${name}: ${message}${stackLine(frames.find(({ user }) => user))}`,
    )
    const pass = count === 0
    const headline = pass
      ? `Expected ${title} to throw an error, but it threw none.`
      : `Expected ${title} to throw no error, but it threw:`
    return { pass, message: () => withDetails(headline, pass ? [] : lines) }
  },

  toHaveNoFindings(received: unknown): MatcherResult {
    const profile = profileOf(received)
    const lines = (profile.findings ?? findingsOf(profile)).map(
      ({ collector, title, detail, site }) =>
        `${collector}: ${title}${detail ? `\n${detail.replace(/^/gm, '    ')}` : ''}${stackLine(site)}`,
    )
    const pass = lines.length === 0
    const wanted = pass ? 'a finding, but it has none.' : 'no findings, but it has:'
    const headline = `Expected ${profile.method} ${profile.url} to have ${wanted}`
    return { pass, message: () => withDetails(headline, lines) }
  },
}
