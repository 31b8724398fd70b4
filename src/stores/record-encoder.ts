import { randomUUID } from 'node:crypto'
import { type Profile, summarize } from '../profiler/profile.ts'
import type { Json } from '../snapshot/types.ts'
import { isObject, nextSequence, type RecordHead } from './record.ts'
import { SavedIds } from './saved-ids.ts'

export interface EncodedRecord {
  head: RecordHead
  /** The record's line, with its newline. */
  chunks: Buffer[]
  bytes: number
  /** The profile was saved before, so the backend may hold an earlier record of it. */
  supersedes: boolean
  /** It is evicted last. An update keeps its position, or is evicted first if it has lost it. */
  isNew: boolean
}

/** Shorter JSON is cheaper to serialise again than to write as a chunk of its own. */
const MIN_CHUNK_BYTES = 200
const NEWLINE = Buffer.from('\n')

/**
 * Turns profiles into records. Much of a profile, such as the environment and the route table, is
 * the very same object as in the one before. That is serialised once, and its bytes are reused.
 * Each record still holds them all, so that none depends on another.
 */
export class RecordEncoder {
  readonly #serialised = new WeakMap<object, Buffer>()
  /** Stands in for a repeated object, so that one `stringify` does the rest. No profile holds it. */
  readonly #placeholder = `~${randomUUID()}`
  readonly #placeholderJson = JSON.stringify(this.#placeholder)
  readonly #saved = new SavedIds()
  #previous: Profile['collectors'] = {}

  encode(profile: Profile): EncodedRecord {
    const { version } = profile
    const sequence = nextSequence()
    const summary = summarize(profile)
    const reused: Buffer[] = []
    const collectors = { ...profile.collectors }
    for (const name of Object.keys(collectors)) {
      collectors[name] = this.#replaceRepeated(
        collectors[name] as Json,
        this.#previous[name],
        reused,
      )
    }
    this.#previous = profile.collectors
    const text = JSON.stringify({ version, sequence, summary, profile: { ...profile, collectors } })
    const chunks: Buffer[] = []
    let from = 0
    for (const json of reused) {
      const at = text.indexOf(this.#placeholderJson, from)
      chunks.push(Buffer.from(text.slice(from, at)), json)
      from = at + this.#placeholderJson.length
    }
    chunks.push(Buffer.from(text.slice(from)), NEWLINE)
    const bytes = chunks.reduce((sum, { length }) => sum + length, 0)
    const supersedes = this.#saved.add(profile)
    return { head: { version, sequence, summary }, chunks, bytes, supersedes, isNew: !supersedes }
  }

  #replaceRepeated(data: Json, before: Json | undefined, reused: Buffer[]): Json {
    if (!isObject(data) || !isObject(before)) return data
    let copy: Record<string, Json> | undefined
    for (const field of Object.keys(data)) {
      const value = data[field]
      if (typeof value !== 'object' || value === null || value !== before[field]) continue
      let json = this.#serialised.get(value)
      if (!json) {
        json = Buffer.from(JSON.stringify(value))
        this.#serialised.set(value, json)
      }
      if (json.length < MIN_CHUNK_BYTES) continue
      copy ??= { ...data }
      copy[field] = this.#placeholder
      reused.push(json)
    }
    return copy ?? data
  }
}
