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

function objectJson(
  object: Record<string, unknown>,
  valueJson: (value: unknown) => string | undefined,
): string {
  let fields = ''
  for (const name of Object.keys(object)) {
    const json = valueJson(object[name])
    if (json !== undefined) fields += `${fields && ','}${JSON.stringify(name)}:${json}`
  }
  return `{${fields}}`
}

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
    const collectors = objectJson(profile.collectors, (data) =>
      this.#dataJson(data, mayAbridge ? parts : undefined),
    )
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

  /** Given `parts`, it puts a key in place of each large, constant field, and adds to them. */
  #dataJson(data: unknown, parts: SharedPart[] | undefined): string | undefined {
    if (isConstant(data)) return this.#serialised(data).json
    if (!isObject(data) || !Object.values(data).some(isConstant)) return JSON.stringify(data)
    return objectJson(data, (value) => {
      if (!isConstant(value)) return JSON.stringify(value)
      const part = this.#serialised(value)
      if (!parts || part.json.length < MIN_PART_LENGTH) return part.json
      if (!parts.includes(part)) parts.push(part)
      return `"${part.key}"`
    })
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
