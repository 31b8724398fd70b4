import type { Block } from '../authoring/blocks.ts'
import type { Json } from '../snapshot/types.ts'

export const FORMAT_VERSION = 1

export type ProfileKind = 'http' | 'job' | 'cli' | 'message'
export type EntryStatus = 'ok' | 'warn' | 'error'

/** A position in the source, after source maps. Lines and columns start at 1. */
export type CallSite = {
  /** An absolute path. */
  file: string
  line: number
  column: number
  function?: string
}

/** What a collector shows in the bar. */
export interface Entry {
  label: string
  value: string | number
  unit?: string | undefined
  /** The name of one of the toolbar's icons, or SVG path data for a 16 × 16 outline. */
  icon?: string | undefined
  status?: EntryStatus | undefined
  /** The hover card's rows, by label. */
  details?: Record<string, string | number | boolean | null> | undefined
  panel?: Block[] | { module: URL } | undefined
}

export interface ProfileEntry extends Omit<Entry, 'panel'> {
  name: string
  /** The collector had nothing to show, and `autoHide` is off. */
  empty?: true
  /** `module` is relative to the tool's path. With no panel, the data is shown as a tree. */
  panel?: Block[] | { module: string } | { builtin: string }
}

/** Something that is wrong with a request, as a collector reports it. */
export interface Finding {
  /** A fixed name for this sort of problem, such as `n+1`. */
  type: string
  level: 'warn' | 'error'
  /** One line. */
  title: string
  detail?: string | undefined
  /** The line to look at. */
  site?: CallSite | undefined
}

export interface ProfileFinding extends Finding {
  collector: string
}

interface ProfileHead {
  id: string
  kind: ProfileKind
  /**
   * The request that redirected to this one, fetched it from its own server, queued this job, or
   * opened this message's websocket.
   */
  parentId: string | null
  /** `JOB` or `CLI` for those kinds, and `WS` for a message. */
  method: string
  /** The path and query; the name of a job or command. A message has its upgrade's. */
  url: string
  route: string | null
  /**
   * What a tRPC, oRPC or GraphQL request called: `album.list`, or `album.list, user.me` for a batch.
   * For a websocket message, its type.
   */
  operation?: string
  /** A job, command or message has 200, or 500 if it failed. 0 while there is no response. */
  status: number
  /** Milliseconds since the epoch. */
  startedAt: number
  durationMs: number
  /** The browser loaded this as a page. */
  navigation: boolean
  /** The profile that this request replayed. */
  replayOf: string | null
  /** The response is not complete. Only an open stream has data so far. */
  pending: boolean
  /** Figures for lists and filters, from each collector's `facts`. */
  facts: Record<string, number | boolean>
}

/** Everything recorded about one request, job, command or message: plain, masked JSON. */
export interface Profile extends ProfileHead {
  version: number
  entries: ProfileEntry[]
  /** Worst first. Absent in a profile from an older release. */
  findings?: ProfileFinding[]
  /** Faults of collectors, not of the app. */
  errors: { collector: string; message: string }[]
  collectors: Record<string, Json>
}

/** A profile's row in a list. */
export interface ProfileSummary extends ProfileHead {
  /** The worst status among its entries and findings. */
  level: EntryStatus
  pinned: boolean
}

/** One message of the live feed. */
export type ProfileChange =
  { type: 'profile'; id: string; summary: ProfileSummary } | { type: 'clear' }

/**
 * A profile's row in the list of requests, as a store's `list()` returns it.
 * @example const list = async () => rows.map(({ profile, pinned }) => summarize(profile, pinned))
 */
export function summarize(profile: Profile, pinned = false): ProfileSummary {
  let level: EntryStatus = profile.errors.length > 0 ? 'error' : 'ok'
  const statuses = profile.entries.map(({ status }) => status)
  for (const finding of profile.findings ?? []) statuses.push(finding.level)
  for (const status of statuses) {
    if (status === 'error' || (status === 'warn' && level === 'ok')) level = status
  }
  const summary: ProfileSummary = {
    id: profile.id,
    kind: profile.kind,
    parentId: profile.parentId,
    method: profile.method,
    url: profile.url,
    route: profile.route,
    status: profile.status,
    startedAt: profile.startedAt,
    durationMs: profile.durationMs,
    navigation: profile.navigation,
    replayOf: profile.replayOf,
    pending: profile.pending,
    facts: profile.facts,
    level,
    pinned,
  }
  if (profile.operation) summary.operation = profile.operation
  return summary
}
