import { nodeModule } from '../events/node-module.ts'
import { constants } from '../masking/known/in-snapshot.ts'
import { FORMAT_VERSION, type Profile, summarize } from '../profiler/profile.ts'
import { isObject, nextSequence, type RecordHead } from './record.ts'
import { SavedIds } from './saved-ids.ts'
import { ABRIDGED_VERSION, type SharedPart } from './shared-parts.ts'

export interface EncodedRecord {
  head: RecordHead
  /** With its newline. */
  line: Buffer
  /** What the line leaves out. */
  parts: SharedPart[]
  /** The profile was saved before, so the backend may hold an earlier record of it. */
  supersedes: boolean
  /** It is evicted last. An update keeps its position, or is evicted first if it has lost it. */
  isNew: boolean
}

/** Shorter JSON is not worth leaving out. */
const MIN_PART_LENGTH = 500

const isConstant = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && constants.has(value)

/**
 * Turns profiles into records. Much of a profile, such as the environment and the route table, is
 * the same for every request. That is serialised once, and with `abridges` it is left out of the record.
 */
export class RecordEncoder {
  readonly #abridges: boolean
  readonly #constants = new WeakMap<object, SharedPart>()
  readonly #saved = new SavedIds()

  constructor(abridges: boolean) {
    this.#abridges = abridges
  }

  encode(profile: Profile): EncodedRecord {
    const { version } = profile
    const sequence = nextSequence()
    const summary = summarize(profile)
    const parts: SharedPart[] = []
    const mayAbridge = this.#abridges && version === FORMAT_VERSION
    const collectors = this.#collectorsJson(profile.collectors, mayAbridge ? parts : undefined)
    const shared = parts.length > 0 ? parts.map(({ key }) => key) : undefined
    const rest = JSON.stringify({
      version: shared ? ABRIDGED_VERSION : version,
      shared,
      sequence,
      summary,
      profile: { ...profile, collectors: undefined },
    })
    const line = Buffer.from(`${rest.slice(0, -'}}'.length)},"collectors":${collectors}}}\n`)
    const supersedes = this.#saved.add(profile)
    return { head: { version, sequence, summary }, line, parts, supersedes, isNew: !supersedes }
  }

  #collectorsJson(collectors: Profile['collectors'], parts: SharedPart[] | undefined): string {
    let fields = ''
    for (const name of Object.keys(collectors)) {
      const data = collectors[name]
      const json = isConstant(data)
        ? this.#serialised(data).json
        : JSON.stringify(parts && isObject(data) ? this.#abridge(data, parts) : data)
      if (json !== undefined) fields += `${fields && ','}${JSON.stringify(name)}:${json}`
    }
    return `{${fields}}`
  }

  /** Puts a key in place of each large, constant field of a collector's data, and adds to `parts`. */
  #abridge(data: Record<string, unknown>, parts: SharedPart[]): object {
    let abridged = data
    for (const field in data) {
      const value = data[field]
      const part = isConstant(value) && this.#serialised(value)
      if (!part || part.json.length < MIN_PART_LENGTH) continue
      abridged = { ...abridged, [field]: part.key }
      if (!parts.includes(part)) parts.push(part)
    }
    return abridged
  }

  #serialised(constant: object): SharedPart {
    let known = this.#constants.get(constant)
    if (!known) {
      const key = `part-${nodeModule('crypto').randomUUID().slice(-12)}`
      known = { key, json: JSON.stringify(constant) }
      this.#constants.set(constant, known)
    }
    return known
  }
}
