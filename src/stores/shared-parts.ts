import { keyValue } from '../authoring/blocks.ts'
import type { Profile, ProfileEntry } from '../profiler/profile.ts'
import { isObject, isProfile } from './record.ts'

// Version 2 of a record is abridged. What many profiles have in common, such as the route table, is
// a part, with a key. The record has the key in the part's place, and lists its keys after its
// version: {"version":2,"shared":["<key>"],…}. In each file, the first record that lists a key ends
// with the part: …,"parts":{"<key>":…}}. All else is as in version 1, which is what it expands to.

export const ABRIDGED_VERSION = 2
const OPENING = '{"version":2,"shared":['
const KEYS = /^\{"version":2,"shared":\["([\w",-]+)"\],/
const END = '}\n'
const LOST = "A part of this data was in a line of the history's file that is damaged or gone."

export interface SharedPart {
  key: string
  json: string
}

/** Also true of such a record that was cut short. */
export const isAbridged = (text: string): boolean =>
  OPENING.startsWith(text.slice(0, OPENING.length))

/** The keys that a record lists, and its text as version 1, with the keys still in their places. */
export function splitKeys(record: string): [keys: string[], record: string] {
  const [opening, keys] = KEYS.exec(record) ?? []
  if (!opening || !keys) return [[], record]
  return [keys.split('","'), `{"version":1,${record.slice(opening.length)}`]
}

export function withParts(line: Buffer, parts: SharedPart[]): Buffer {
  if (parts.length === 0) return line
  const fields = parts.map(({ key, json }) => `"${key}":${json}`)
  return Buffer.concat([line.subarray(0, -END.length), Buffer.from(`,"parts":{${fields}}${END}`)])
}

export const holdsPart = (line: Buffer, key: string): boolean => line.includes(`"${key}":`)

/**
 * The line as it must stand in a file that has the parts `keys` so far, given the other lines that
 * hold its parts. It adds the parts that it then holds to `keys`.
 */
export function withMissingParts(line: Buffer, holders: Buffer[], keys: Set<string>): Buffer {
  const { parts: own, ...record } = parsed(line)
  if (!record.shared) return line
  const parts = partsIn(holders, own)
  const missing = record.shared.filter((key) => key in parts && !keys.has(key))
  for (const key of missing) keys.add(key)
  const held = missing.map((key) => ({ key, json: JSON.stringify(parts[key]) }))
  return withParts(Buffer.from(`${JSON.stringify(record)}\n`), held)
}

/**
 * The whole record, given the other lines that hold its parts. If a part is lost, so is one
 * collector's data, and the profile says so.
 */
export function expand(line: Buffer, holders: Buffer[]): Buffer {
  const [keys, text] = splitKeys(line.toString())
  if (keys.length === 0) return line
  const { parts: own, ...record } = parsed(text)
  if (!isProfile(record.profile)) return Buffer.from(text)
  const parts = partsIn(holders, own)
  for (const [name, data] of Object.entries<unknown>(record.profile.collectors)) {
    if (!isObject(data)) continue
    const shared = Object.keys(data).filter((field) => keys.includes(data[field] as string))
    for (const field of shared) data[field] = parts[data[field] as string]
    if (shared.some((field) => data[field] === undefined)) markAsLost(record.profile, name)
  }
  return Buffer.from(`${JSON.stringify(record)}\n`)
}

function partsIn(holders: Buffer[], own: unknown): Record<string, unknown> {
  return Object.assign({}, ...holders.map((holder) => parsed(holder).parts), own)
}

function parsed(line: Buffer | string): { shared?: string[]; parts?: unknown; profile?: unknown } {
  try {
    return JSON.parse(line.toString())
  } catch {
    return {}
  }
}

/** It is no fault of the request or of the collector, so the entry has no status. */
function markAsLost(profile: Profile, name: string): void {
  delete profile.collectors[name]
  const details = { Lost: LOST }
  const lost: ProfileEntry = {
    name,
    label: name,
    value: 'lost',
    details,
    panel: [keyValue(details)],
  }
  profile.entries = profile.entries.map((entry) => (entry.name === name ? lost : entry))
}
