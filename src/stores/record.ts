import { FORMAT_VERSION, type Profile, type ProfileSummary } from '../profiler/profile.ts'

// A record is how a profile is stored, on disk and in Redis alike. It is one line of JSON:
// {"version":1,"sequence":…,"summary":{…},"profile":{…}}. A list needs only its head.
// In a folder it may be abridged, as shared-parts.ts describes.

export interface RecordHead {
  version: number
  /** Microseconds since the epoch. Of two records with one id, the higher wins. */
  sequence: number
  summary: ProfileSummary
}

/** Why a record can't be opened. */
export type Unreadable = 'newer' | 'damaged'

/** Safe to search for: inside a JSON string, its quotes would be escaped. */
export const END_OF_HEAD = ',"profile":{'

/** Every release starts a record this way, so that an older one can recognise a newer format. */
const VERSION = /^\{"version":(\d+)/

let lastSequence = 0

export function nextSequence(): number {
  lastSequence = Math.max(lastSequence + 1, Date.now() * 1000)
  return lastSequence
}

/** Takes a whole record, or a head alone. */
export function readHead(record: string): RecordHead | Unreadable {
  const end = record.indexOf(END_OF_HEAD)
  const head = parse(end < 0 ? record : `${record.slice(0, end)}}`)
  if (typeof head === 'string') return head
  const { sequence, summary } = head
  const isValid = typeof sequence === 'number' && hasListFields(summary) && isObject(summary.facts)
  return isValid ? (head as unknown as RecordHead) : 'damaged'
}

export function readProfile(record: string): Profile | Unreadable {
  const parsed = parse(record)
  if (typeof parsed === 'string') return parsed
  return isProfile(parsed.profile) ? parsed.profile : 'damaged'
}

export function isProfile(value: unknown): value is Profile {
  return (
    hasListFields(value) &&
    Array.isArray(value.entries) &&
    Array.isArray(value.errors) &&
    isObject(value.collectors)
  )
}

export function newestFirst(a: RecordHead, b: RecordHead): number {
  return b.summary.startedAt - a.summary.startedAt || b.sequence - a.sequence
}

function parse(text: string): Record<string, unknown> | Unreadable {
  const version = VERSION.exec(text)?.[1]
  if (version === undefined) return 'damaged'
  if (Number(version) > FORMAT_VERSION) return 'newer'
  try {
    return JSON.parse(text)
  } catch {
    return 'damaged'
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** It has the fields by which lists are sorted and filtered. */
function hasListFields(value: unknown): value is Record<string, unknown> {
  return (
    isObject(value) &&
    [value.id, value.kind, value.method, value.url].every((text) => typeof text === 'string') &&
    [value.status, value.startedAt, value.durationMs].every(Number.isFinite)
  )
}
