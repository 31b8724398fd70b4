import { withTimeout } from '../events/timeout.ts'
import { worstFirst } from '../report/finding-order.ts'
import { snapshotOwn } from '../snapshot/own-data.ts'
import { FinishedSnapshot, snapshot } from '../snapshot/snapshot.ts'
import { ABSENT } from './absent.ts'
import { appFieldsOf, isMaskedAlready } from './built-in-marks.ts'
import type { RegisteredCollector } from './collector-registry.ts'
import { outsideRecording } from './current.ts'
import { closedEntry, emptyEntry, faultEntry, storedEntry } from './entries.ts'
import { CORE, contain, requireSync } from './faults.ts'
import { colourEntries, storedFindings } from './findings.ts'
import { messageOf } from './log.ts'
import { type Finding, FORMAT_VERSION, type Profile } from './profile.ts'
import type { Recording } from './recording.ts'
import { roundMs } from './timeline.ts'

const COLLECT_TIMEOUT_MS = 2000
const MAX_URL_LENGTH = 20_000
const MAX_OPERATION_LENGTH = 2000
const UNKNOWN = '(unknown)'

export interface BuiltProfile {
  readonly profile: Profile
  /** An estimate of the profile's size as JSON. */
  readonly bytes: number
  readonly faults: Map<string, unknown>
}

function operationOf(recording: Recording): string {
  const { target } = recording
  const calls = target.calls?.()
  const names = calls ? calls.map(({ name }) => name).join(', ') : target.operation
  return names ? recording.mask(names).slice(0, MAX_OPERATION_LENGTH) : ''
}

/** The profile as far as it is known without the collectors. */
export function profileHead(
  recording: Recording,
  pending: boolean,
  url: string = recording.mask(recording.target.url),
): Profile {
  const { target } = recording
  const operation = url === UNKNOWN ? undefined : contain(CORE, () => operationOf(recording))
  const profile: Profile = {
    version: FORMAT_VERSION,
    id: recording.id,
    kind: target.kind,
    parentId: target.parentId,
    method: target.method,
    url: url.slice(0, MAX_URL_LENGTH),
    route:
      url === UNKNOWN
        ? null
        : target.route && recording.masker.maskKnown(target.route, { isName: true }),
    status: target.status,
    startedAt: recording.startedAt,
    durationMs: roundMs(recording.totalMs ?? recording.now()),
    navigation: target.navigation,
    replayOf: target.replayOf,
    pending,
    facts: {},
    entries: [],
    findings: [],
    errors: [],
    collectors: {},
  }
  if (operation) profile.operation = operation
  return profile
}

/**
 * Collects a recording's profile as it stands. It runs outside the recording, so that a collector's
 * own queries are not the request's. It returns a promise only if it has to wait.
 */
export function buildProfile(recording: Recording): BuiltProfile | Promise<BuiltProfile> {
  const build = (): BuiltProfile | Promise<BuiltProfile> => {
    const builder = new ProfileBuilder(recording)
    const collecting = builder.collect()
    return collecting ? collecting.then(() => builder.addEntries()) : builder.addEntries()
  }
  try {
    const built = outsideRecording(() => {
      const { target, masker } = recording
      masker.beginProfile()
      const searching = target.findSecrets?.(masker)
      return searching ? searching.then(build) : build()
    })
    return built instanceof Promise ? built.catch((fault) => withoutData(recording, fault)) : built
  } catch (fault) {
    return withoutData(recording, fault)
  }
}

/** The profile of a build that failed. Masking may be what failed, so it holds no request data. */
function withoutData(recording: Recording, fault: unknown): BuiltProfile {
  recording.recorder.log.fault(CORE, fault)
  const message = 'The profile could not be put together. The terminal says why.'
  const profile = profileHead(recording, recording.pending, UNKNOWN)
  profile.entries.push(faultEntry(CORE, message))
  profile.errors.push({ collector: CORE, message })
  return { profile, bytes: 600, faults: new Map([[CORE, fault]]) }
}

/** Builds one profile from a recording. A collector's fault is noted, and the others go on. */
class ProfileBuilder implements BuiltProfile {
  readonly profile: Profile
  readonly faults: Map<string, unknown>
  bytes: number
  readonly #recording: Recording
  readonly #collected: { collector: RegisteredCollector; finished: FinishedSnapshot }[] = []

  constructor(recording: Recording) {
    this.#recording = recording
    this.profile = profileHead(recording, recording.pending)
    this.faults = new Map(recording.faults)
    this.bytes = 400 + this.profile.url.length
  }

  /** Returns a promise only if a collector does, so that most requests need none. */
  collect(from = 0): Promise<void> | undefined {
    const recording = this.#recording
    const runner = recording.collectors
    const { collectors } = runner.registry
    for (let position = from; position < collectors.length; position++) {
      const collector = collectors[position] as RegisteredCollector
      if (!runner.isRunning(position)) continue
      const state = runner.stateAt(position)
      try {
        const data = collector.collect(recording.target.c, state, recording)
        if (data instanceof Promise)
          return this.#awaitData(collector, data).then(() => this.collect(position + 1))
        this.#addData(collector, data)
      } catch (fault) {
        this.#addFault(collector, fault)
      }
    }
    return undefined
  }

  /** Adds the entries, and the list of faults. */
  addEntries(): this {
    const { profile } = this
    const { recorder, masker, closed, faults } = this.#recording
    const { entryRenderers, autoHide } = recorder.options
    this.#maskCollected()
    // An async hook may have failed while the collectors were awaited.
    for (const [name, fault] of faults ?? [])
      if (!this.faults.has(name)) this.faults.set(name, fault)
    for (const { collector, draw } of entryRenderers) {
      const data = profile.collectors[collector.name]
      try {
        if (data === undefined || this.faults.has(collector.name)) continue
        const entry = requireSync(draw(data), 'entry')
        if (entry) {
          const [stored, bytes] = storedEntry(
            collector,
            entry,
            profile.id,
            isMaskedAlready(draw) ? undefined : masker,
          )
          profile.entries.push(stored)
          this.bytes += bytes
        } else if (!autoHide) profile.entries.push(emptyEntry(collector))
      } catch (fault) {
        this.#addFault(collector, fault)
      } finally {
        if (this.faults.has(collector.name)) {
          profile.entries.push(faultEntry(collector.name, this.#faultMessage(collector.name)))
        }
      }
    }
    colourEntries(profile.entries, profile.findings ?? [])
    if (this.faults.has(CORE)) profile.entries.push(faultEntry(CORE, this.#faultMessage(CORE)))
    else if (closed) profile.entries.push(closedEntry(this.#recording.closedAtMs))
    for (const collector of this.faults.keys()) {
      profile.errors.push({ collector, message: this.#faultMessage(collector) })
    }
    return this
  }

  #faultMessage(collector: string): string {
    return this.#recording.mask(messageOf(this.faults.get(collector))).slice(0, 2000)
  }

  #addData(collector: RegisteredCollector, data: unknown): void {
    if (data !== ABSENT)
      this.#collected.push({ collector, finished: this.#snapshot(collector, data) })
  }

  #snapshot({ collect, builtinPanel }: RegisteredCollector, data: unknown): FinishedSnapshot {
    const { masker } = this.#recording
    if (builtinPanel && data instanceof FinishedSnapshot) return data
    // A name in the `redact` option may be that of one of our own fields, such as `body`.
    const appFields = masker.redaction.names.hasOwnRules ? undefined : appFieldsOf(collect)
    return appFields ? snapshotOwn(data, masker, appFields) : snapshot(data, masker)
  }

  /** Only now are all the secrets known: one collector's data may hold what another's gave away. */
  #maskCollected(): void {
    const { profile } = this
    const { masker, target } = this.#recording
    profile.url = masker.maskText(target.url).slice(0, MAX_URL_LENGTH)
    for (const { collector, finished } of this.#collected) {
      try {
        const masked = masker.finish(finished)
        profile.collectors[collector.name] = masked
        this.bytes += finished.bytes
        if (collector.facts)
          Object.assign(profile.facts, requireSync(collector.facts(masked), 'facts'))
        if (collector.findings) this.#addFindings(collector.name, collector.findings(masked))
      } catch (fault) {
        this.#addFault(collector, fault)
      }
    }
  }

  #addFindings(collector: string, given: readonly Finding[]): void {
    if (Array.isArray(given) && given.length === 0) return
    const mask = (text: string): string => this.#recording.mask(text)
    const findings = storedFindings(collector, requireSync(given, 'findings'), mask)
    if (findings.length === 0) return
    this.profile.findings = [...(this.profile.findings ?? []), ...findings].sort(worstFirst)
    this.bytes += JSON.stringify(findings).length
  }

  async #awaitData(collector: RegisteredCollector, data: Promise<unknown>): Promise<void> {
    const giveUp = (): never => {
      throw new Error(`Its collect function did not finish within ${COLLECT_TIMEOUT_MS} ms.`)
    }
    // A command waits for its profile, and would exit in silence if nothing held the process.
    const unref = this.profile.kind === 'http' || this.profile.kind === 'message'
    try {
      this.#addData(collector, await withTimeout(data, COLLECT_TIMEOUT_MS, giveUp, { unref }))
    } catch (fault) {
      this.#addFault(collector, fault)
    }
  }

  #addFault({ name }: RegisteredCollector, fault: unknown): void {
    if (this.faults.has(name)) return
    this.faults.set(name, fault)
    this.#recording.logFault(name, fault)
  }
}
