import type { Profile } from '../../profiler/profile.ts'
import { compareProfiles } from '../comparison.ts'
import { findingsOf } from '../findings.ts'
import { formatCount, formatMs, plural } from '../format.ts'
import { inline } from '../markdown/text.ts'
import type { Change } from './change.ts'
import { findingChanges } from './findings.ts'
import { redirectTarget, responseChanges } from './response.ts'

export type { Change }

/** The comparison's exact figures, by label, with what each counts. */
const COUNTS = new Map<string, [one: string, many?: string]>([
  ['Queries', ['query', 'queries']],
  ['Service calls', ['service call']],
])

export interface ChangeOptions {
  /** The project's folder. Without it, a file is named without its path. */
  root?: string | undefined
  /** `after` is not the first run since a restart, so its time can be trusted. */
  isWarm?: boolean | undefined
}

/** An answer is better than a redirect, which is better than a 4xx, and that than a 5xx. */
const severity = (status: number): number => Math.max(Math.floor(status / 100), 2)
/** A 304 only says that the client had the 200 already. */
const statusOf = ({ status }: Profile): number => (status === 304 ? 200 : status)

function countChanges(before: Profile, after: Profile): Change[] {
  const figures = compareProfiles(before, after).figures.flatMap((figure) => {
    const noun = COUNTS.get(figure.label)
    return noun ? [{ ...figure, noun }] : []
  })
  const callsOf = ({ collectors }: Profile): number => Number(Object(collectors.http).count)
  figures.push({
    label: 'Outgoing calls',
    before: callsOf(before),
    after: callsOf(after),
    format: formatCount,
    noun: ['outgoing call'],
  })
  return figures
    .filter((figure) => Math.abs(figure.after - figure.before) > 0)
    .map((figure) => ({
      kind: 'count',
      text: `${formatCount(figure.before)} → ${plural(figure.after, ...figure.noun)}`,
      worse: figure.after > figure.before,
    }))
}

/** Times vary, so only a request that is now flagged as slow, and takes three times as long, counts. */
const hasBecomeSlow = (before: Profile, after: Profile): boolean =>
  after.durationMs > before.durationMs * 3 &&
  findingsOf(after).some(({ collector, type }) => collector === 'time' && type === 'slow')

/** What an edit changed between two runs of one request. It is empty if the edit changed nothing. */
export function changesBetween(
  before: Profile,
  after: Profile,
  options: ChangeOptions = {},
): Change[] {
  const [was, now] = [statusOf(before), statusOf(after)]
  const fails = severity(now) > severity(was)
  const recovers = severity(now) < severity(was)
  const target = redirectTarget(after)
  const text = `${was} → ${now}${target && ` to ${inline(target, 100)}`}`
  const changes: Change[] = was === now ? [] : [{ kind: 'status', text, worse: fails }]
  // A request that fails stops early: doing less is then no gain, and doing more again is no loss.
  if (!fails && !recovers) changes.push(...countChanges(before, after))
  changes.push(
    ...findingChanges(before, after, options.root).filter(({ worse }) => worse || !fails),
  )
  if (was === now) changes.push(...responseChanges(before, after))
  if (options.isWarm && !recovers && hasBecomeSlow(before, after)) {
    const text = `${formatMs(before.durationMs)} → ${formatMs(after.durationMs)}`
    changes.push({ kind: 'time', text, worse: true })
  }
  return changes
}

/**
 * Whether `after` may differ only because it ran first after a restart, with cold code and empty
 * caches. If so, send the request once more, and compare that run with `isWarm`.
 */
export function mayBeColdStart(before: Profile, after: Profile): boolean {
  const worse = changesBetween(before, after, { isWarm: true }).filter((change) => change.worse)
  return worse.length > 0 && worse.every(({ kind }) => kind === 'count' || kind === 'time')
}

export const isWorse = (changes: Change[]): boolean => changes.some(({ worse }) => worse)

/** Such as "2 → 26 queries, new N+1 at albums.ts:41". */
export const describeChanges = (changes: Change[]): string =>
  changes.map(({ text }) => text).join(', ')
