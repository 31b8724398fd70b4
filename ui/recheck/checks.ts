// What this tab rechecks, and what came of it. It is saved, since a dev server may reload the page.
import type { Profile } from '../../src/profiler/profile.ts'
import { type Change, isWorse } from '../../src/report/changes/index.ts'
import { api, readStored, update, writeStored } from '../client/index.ts'

const STORAGE_NAME = 'recheck-1'
/** In characters. Most of the tab's storage is left to the app. */
const MAX_STORED_PROFILES = 1_000_000

/** What came of sending a request again. `before` and `after` are ids of profiles. */
export interface Outcome {
  before: string
  after?: string | undefined
  changes: Change[]
  /** Why it was not sent, or why its answer says nothing. */
  skipped?: string | undefined
}

export interface Check {
  /** The method and the URL. */
  key: string
  /** What the bar calls it. */
  name: string
  /** Equal for requests that one handler answers. */
  endpoint: string
  /** The id of the profile that the next run is compared with. */
  baseline: string
  outcome?: Outcome | undefined
}

const initial = () => ({
  /** The page comes first, and then its calls, newest first. */
  checks: [] as Check[],
  /** How many of the page's requests are over the limit. */
  omitted: 0,
  /** The `startedAt` of the latest server that needs no recheck. */
  serverStart: 0,
  /** When the last recheck ended, or 0. */
  checkedAt: 0,
})

export const tab = initial()

/** Copies, since a restart may empty the store, and later requests push a baseline out of it. */
const profiles = new Map<string, Profile>()

export const isRegression = ({ outcome }: Check): boolean => isWorse(outcome?.changes ?? [])

export const keptProfile = (id = ''): Profile | undefined => profiles.get(id)

export async function loadProfile(id: string): Promise<Profile> {
  const profile = profiles.get(id) ?? (await api<Profile>(`profiles/${id}`))
  profiles.set(id, profile)
  return profile
}

/** The config is most of a small profile, and is not compared. */
function withoutConfig(profile: Profile): Profile {
  const { config, ...collectors } = profile.collectors
  return { ...profile, collectors, entries: profile.entries.filter((it) => it.name !== 'config') }
}

const pageAddress = (): string => location.pathname + location.search

/** Stores and draws the checks. A profile that does not fit is later asked of the server. */
export function save(): void {
  const ids = new Set([
    ...tab.checks.map(({ baseline }) => baseline),
    ...tab.checks.flatMap(({ outcome }) =>
      outcome?.changes.length ? [outcome.before, outcome.after] : [],
    ),
  ])
  for (const id of profiles.keys()) if (!ids.has(id)) profiles.delete(id)
  let room = MAX_STORED_PROFILES
  const stored = [...ids]
    .flatMap((id) => keptProfile(id) ?? [])
    .map(withoutConfig)
    .filter((profile) => {
      const { length } = JSON.stringify(profile)
      if (length > room) return false
      room -= length
      return true
    })
  writeStored(STORAGE_NAME, { tab, address: pageAddress(), profiles: stored }, 'sessionStorage')
  update({ hasRegression: tab.checks.some(isRegression) })
}

/** Only regressions follow the user to another page. */
export function leavePage(): void {
  Object.assign(tab, { checks: tab.checks.filter(isRegression), omitted: 0 })
  if (tab.checks.length === 0) tab.checkedAt = 0
}

export function restore(): void {
  const stored = Object(readStored(STORAGE_NAME, 'sessionStorage'))
  Object.assign(tab, stored.tab)
  for (const profile of stored.profiles ?? []) profiles.set(profile.id, profile)
  if (stored.address !== pageAddress()) leavePage()
  save()
}

export function forget(): void {
  Object.assign(tab, initial())
  save()
}

/** Accepts a difference: later runs are compared with the one that showed it. */
export function dismiss(check: Check): void {
  if (isRegression(check)) check.baseline = check.outcome?.after ?? check.baseline
  check.outcome = check.outcome && { ...check.outcome, changes: [] }
  save()
}
