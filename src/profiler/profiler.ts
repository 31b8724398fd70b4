// Not the global one, which a test's fake timers would hold back.
import { setImmediate } from 'node:timers'
import type { Task } from '../events/tasks.ts'
import { Assembly } from './assembly.ts'
import { openBridge } from './bridge.ts'
import { currentRecording, within } from './current.ts'
import { History } from './history.ts'
import { installHooks } from './hooks.ts'
import { findInFields } from './http/request-secrets.ts'
import { Log, messageOf } from './log.ts'
import type { ResolvedOptions } from './options.ts'
import type { ProfileKind } from './profile.ts'
import { type Collection, type Recorder, Recording, type Subject } from './recording.ts'
import { Redaction } from './redaction.ts'
import { type Member, Roster } from './roster.ts'
import type { CollectorEvent } from './scope.ts'

/** A request that runs longer than this is announced as pending. */
const PENDING_AFTER_MS = 250
/** Calls of `scope.update()` within this time are collected together. */
const UPDATE_DELAY_MS = 25

/** Starts recordings, turns them into profiles, and hands those to the history. */
export class Profiler implements Recorder {
  readonly options: ResolvedOptions
  readonly log = new Log()
  readonly history: History
  readonly redaction: Redaction
  readonly traffic = { started: 0, active: 0 }
  readonly #rosters: Record<ProfileKind, Roster>
  readonly #due: (() => Promise<void> | undefined)[] = []
  readonly #releases: (() => void)[] = []

  constructor(options: ResolvedOptions) {
    this.options = options
    this.history = new History(options.store, this.log)
    this.redaction = new Redaction(options.redact)
    const collectors = options.collectors.map((collector) => this.#setUp(collector))
    const roster = (kind: ProfileKind): Roster => new Roster(collectors, kind)
    this.#rosters = { http: roster('http'), job: roster('job'), cli: roster('cli') }
    this.#releases.push(openBridge(this))
  }

  begin(subject: Subject): Recording {
    const recording = new Recording(subject, this.#rosters[subject.kind], this)
    this.history.begin(recording)
    if (this.history.isWatched) {
      const announce = (): void => this.history.announcePending(recording)
      setTimeout(announce, PENDING_AFTER_MS).unref()
    }
    return recording
  }

  /** Collects and saves. With `strict`, it then throws the first fault of a collector. */
  async finish(recording: Recording): Promise<void> {
    recording.end()
    await new Promise((resolve) => setImmediate(resolve))
    await this.#collectFirst(recording)
  }

  /**
   * The same for a caller that does not wait. Like `finish` it lets the event loop turn first, so
   * that outer middleware has run and Node has reported its garbage collections.
   */
  finishSoon(recording: Recording, prepare: () => void): void {
    const finish = (): Promise<void> | undefined => {
      prepare()
      return this.#collectFirst(recording)
    }
    if (this.#due.push(finish) > 1) return
    within(undefined, () =>
      setImmediate(() => {
        for (const each of this.#due.splice(0)) this.#quietly(each)
      }),
    )
  }

  collectAgain(recording: Recording): void {
    const { collection } = recording
    if (!collection) return
    collection.stale = true
    if (collection.busy) return
    collection.busy = true
    const collect = (): void => this.#quietly(() => this.#collect(recording, collection, false))
    setTimeout(collect, UPDATE_DELAY_MS).unref()
  }

  async recordTask(task: Task, run: () => Promise<unknown>): Promise<unknown> {
    // A console controller that calls `runConsole` is still one command.
    if (task.kind === 'cli' && currentRecording()?.kind === 'cli') return run()
    const subject = {
      kind: task.kind,
      c: undefined,
      method: task.kind.toUpperCase(),
      url: task.name,
      route: task.name,
      status: 0,
      parentId: task.parentId ?? null,
      replayOf: null,
      navigation: false,
      // A command's named arguments are its input, as a request's fields are.
      observe: (event: CollectorEvent): void => {
        if (event.name === 'route')
          findInFields(Object.entries(event.params), recording.secrets, this.redaction)
      },
    }
    const recording: Recording = this.begin(subject)
    try {
      const result = await within(recording, () => {
        recording.startCollectors()
        return run()
      })
      subject.status = task.failed?.(result) ? 500 : 200
      return result
    } catch (exception) {
      subject.status = 500
      recording.emit('dispatch.error', { c: undefined, error: 'exception', exception })
      throw exception
    } finally {
      await this.finish(recording)
      if (task.kind === 'cli') await this.history.flush()
    }
  }

  async close(): Promise<void> {
    for (const release of this.#releases.splice(0)) release()
    await this.history.close()
  }

  /** A collector whose `setup` throws fails in each profile, where it will be seen. */
  #setUp(collector: Member): Member {
    try {
      if (collector.setup) this.#releases.push(installHooks(collector.name, collector.setup))
      return collector
    } catch (fault) {
      if (this.options.strict) throw fault
      this.log.warn(`The setup of collector "${collector.name}" failed: ${messageOf(fault)}`)
      const start = (): never => {
        throw fault
      }
      return { ...collector, start }
    }
  }

  #collectFirst(recording: Recording): Promise<void> | undefined {
    if (recording.collection) return undefined
    recording.collection = { busy: true, stale: false }
    return this.#collect(recording, recording.collection, this.options.strict)
  }

  /** It runs outside the recording, so that a collector's own queries are not the request's. */
  #collect(
    recording: Recording,
    collection: Collection,
    strict: boolean,
  ): Promise<void> | undefined {
    const save = (assembly: Assembly): undefined => {
      assembly.draw(this.options.slots, this.options.autoHide)
      this.history.save(assembly.profile, assembly.bytes)
      collection.busy = false
      if (collection.stale) this.collectAgain(recording)
      if (strict && assembly.faults.size > 0) throw assembly.faults.values().next().value
    }
    const assemble = (): Promise<void> | undefined => {
      const assembly = new Assembly(recording)
      const collecting = assembly.collect()
      return collecting ? collecting.then(() => save(assembly)) : save(assembly)
    }
    collection.stale = false
    return within(undefined, () => {
      const searching = recording.subject.findSecrets?.(recording.secrets, this.redaction)
      return searching ? searching.then(assemble) : assemble()
    })
  }

  #quietly(work: () => Promise<void> | undefined): void {
    const report = (fault: unknown): void => this.log.warn(`Collecting failed: ${messageOf(fault)}`)
    try {
      work()?.catch(report)
    } catch (fault) {
      report(fault)
    }
  }
}
