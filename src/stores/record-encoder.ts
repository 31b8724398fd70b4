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
  /** It joins the history as the newest. Any other keeps its place, or is the oldest if it has none. */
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
  readonly #gap = `~${randomUUID()}`
  readonly #gapJson = JSON.stringify(this.#gap)
  readonly #saved = new SavedIds()
  #previous: Profile['collectors'] = {}

  encode(profile: Profile): EncodedRecord {
    const { version } = profile
    const sequence = nextSequence()
    const summary = summarize(profile)
    const fillings: Buffer[] = []
    const collectors = { ...profile.collectors }
    for (const name of Object.keys(collectors)) {
      collectors[name] = this.#withGaps(collectors[name] as Json, this.#previous[name], fillings)
    }
    this.#previous = profile.collectors
    const text = JSON.stringify({ version, sequence, summary, profile: { ...profile, collectors } })
    const chunks: Buffer[] = []
    let from = 0
    for (const filling of fillings) {
      const at = text.indexOf(this.#gapJson, from)
      chunks.push(Buffer.from(text.slice(from, at)), filling)
      from = at + this.#gapJson.length
    }
    chunks.push(Buffer.from(text.slice(from)), NEWLINE)
    const bytes = chunks.reduce((sum, { length }) => sum + length, 0)
    const supersedes = this.#saved.add(profile)
    return { head: { version, sequence, summary }, chunks, bytes, supersedes, isNew: !supersedes }
  }

  #withGaps(data: Json, before: Json | undefined, fillings: Buffer[]): Json {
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
      copy[field] = this.#gap
      fillings.push(json)
    }
    return copy ?? data
  }
}
