import { type Profile, summarize } from '../profiler/profile.ts'
import type { Json } from '../profiler/snapshot-types.ts'
import { isObject, nextSequence, type RecordHead } from './record.ts'

export interface EncodedRecord {
  head: RecordHead
  /** The record's line, with its newline. */
  chunks: Buffer[]
  bytes: number
}

/** Shorter JSON is cheaper to copy than to write as a chunk of its own. */
const MIN_CHUNK_LENGTH = 256

/**
 * Turns profiles into records. Much of a profile, such as the environment and the route table, is
 * the very same object as in the one before. That is serialised once, and its bytes are reused.
 * Each record still holds them all, so that none depends on another.
 */
export class RecordEncoder {
  readonly #repeated = new WeakMap<object, Buffer | string>()
  #previous: Profile['collectors'] = {}

  encode(profile: Profile): EncodedRecord {
    const { version, collectors } = profile
    const head = { version, sequence: nextSequence(), summary: summarize(profile) }
    const chunks: Buffer[] = []
    const opening = JSON.stringify({ ...head, profile: { ...profile, collectors: undefined } })
    let text = `${opening.slice(0, -2)},"collectors":{`
    let comma = ''
    for (const [name, data] of Object.entries(collectors)) {
      text += `${comma}${JSON.stringify(name)}:`
      comma = ','
      const before = this.#previous[name]
      if (!isObject(data) || !isObject(before) || !sharesField(data, before)) {
        text += JSON.stringify(data)
        continue
      }
      let separator = '{'
      for (const [field, value] of Object.entries(data)) {
        text += `${separator}${JSON.stringify(field)}:`
        separator = ','
        const json = this.#json(value, value === before[field])
        if (typeof json === 'string') text += json
        else {
          chunks.push(Buffer.from(text), json)
          text = ''
        }
      }
      text += '}'
    }
    chunks.push(Buffer.from(`${text}}}}\n`))
    this.#previous = collectors
    return { head, chunks, bytes: chunks.reduce((sum, { length }) => sum + length, 0) }
  }

  #json(value: Json, isRepeated: boolean): Buffer | string {
    if (!isRepeated || typeof value !== 'object' || value === null) return JSON.stringify(value)
    let json = this.#repeated.get(value)
    if (json === undefined) {
      json = JSON.stringify(value)
      if (json.length >= MIN_CHUNK_LENGTH) json = Buffer.from(json)
      this.#repeated.set(value, json)
    }
    return json
  }
}

function sharesField(data: Record<string, unknown>, before: Record<string, unknown>): boolean {
  for (const field in data) {
    if (typeof data[field] === 'object' && data[field] && data[field] === before[field]) return true
  }
  return false
}
