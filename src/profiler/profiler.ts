import { keepAlive } from '../events/keep-alive.ts'
import type { Task } from '../events/tasks.ts'
import { Redaction } from '../masking/redaction.ts'
import type { ResolvedOptions } from '../options/resolve.ts'
import { runtime } from '../runtime/index.ts'
import { CollectorRegistry, type RegisteredCollector } from './collector-registry.ts'
import { outsideRecording } from './current.ts'
import { CORE, contain } from './faults.ts'
import { History } from './history.ts'
import { installHooks } from './hooks.ts'
import { Log } from './log.ts'
import type { ProfileKind } from './profile.ts'
import { type BuiltProfile, buildProfile } from './profile-builder.ts'
import { type Recorder, Recording, type RecordingTarget } from './recording.ts'
import { SocketConnection } from './sockets/connection.ts'
import { subscribeProfiler } from './subscriptions.ts'
import { recordTask } from './task-recording.ts'
import { UpdateSchedule } from './update-schedule.ts'

/** Starts recordings, turns them into profiles, and hands those to the history. */
export class Profiler implements Recorder {
  readonly options: ResolvedOptions
  readonly startedAt = Date.now()
  readonly log = new Log()
  readonly history: History
  readonly redaction: Redaction
  readonly counts = { started: 0, active: 0 }
  /** How many of the app's websockets are open and watched. */
  openSockets = 0
  isClosed = false
  readonly #registries: Record<ProfileKind, CollectorRegistry>
  readonly #releases: (() => void)[] = []

  constructor(options: ResolvedOptions) {
    this.options = options
    this.history = new History(options.store, this.log)
    this.redaction = new Redaction(options.redact, {
      environment: () => runtime.environment(),
      config: options.config,
    })
    const collectors = options.collectors.map((collector) => this.#setUp(collector))
    const registry = (kind: ProfileKind): CollectorRegistry =>
      new CollectorRegistry(collectors, kind)
    this.#registries = {
      http: registry('http'),
      job: registry('job'),
      cli: registry('cli'),
      message: registry('message'),
    }
    this.#releases.push(subscribeProfiler(this))
  }

  begin(target: RecordingTarget): Recording {
    const recording = new Recording(target, this.#registries[target.kind], this)
    this.history.begin(recording)
    return recording
  }

  /** Collects and saves. With `strict`, it then throws the first fault. */
  async finish(recording: Recording): Promise<void> {
    recording.end()
    await new Promise<void>((resolve) => outsideRecording(() => runtime.afterResponse(resolve)))
    await this.finishNow(recording)
  }

  /**
   * Collects and saves, for a caller that does not wait. Like `finish`, it waits for the next turn of
   * the event loop, by when outer middleware has run and Node has reported its garbage collections.
   */
  finishSoon(recording: Recording): void {
    const finish = (): void => void contain(CORE, () => this.finishNow(recording), recording)
    outsideRecording(() => runtime.afterResponse(finish))
  }

  /** Collects and saves in this turn of the event loop, unless a collector is async. */
  finishNow(recording: Recording): Promise<void> | undefined {
    if (recording.schedule) return undefined
    contain(CORE, () => recording.target.beforeCollect?.(recording), recording)
    recording.schedule = new UpdateSchedule()
    return this.#collect(recording, recording.schedule, 'first')
  }

  /** Has the profile saved again soon. Before its first save, only an open stream is announced. */
  update(recording: Recording): void {
    const { schedule } = recording
    if (!schedule) {
      if (recording.streamed) this.history.announceSoon(recording)
      return
    }
    schedule.stale = true
    if (schedule.busy || recording.closed) return
    schedule.busy = true
    const collect = (): Promise<void> | undefined => {
      recording.closed = schedule.isLastUpdate
      if (recording.closed) recording.closedAtMs = recording.now()
      return this.#collect(recording, schedule, 'update')
    }
    setTimeout(() => contain(CORE, collect, recording), schedule.delayMs()).unref()
  }

  /**
   * Saves a connection's profile again, outside the limits on updates: its totals change for as long
   * as the socket is open. False if another save has yet to finish.
   */
  saveAgain(upgrade: Recording): boolean {
    const { schedule } = upgrade
    if (!schedule || schedule.busy) return false
    schedule.busy = true
    contain(CORE, () => this.#collect(upgrade, schedule, 'totals'), upgrade)
    return true
  }

  watchSocket(upgrade: Recording): void {
    const { c } = upgrade.target
    if (!c || !runtime.sockets) return
    upgrade.connection = new SocketConnection(this, upgrade)
    runtime.sockets.watch(c, upgrade.connection)
  }

  recordTask(task: Task, run: () => Promise<unknown>): Promise<unknown> {
    return recordTask(this, task, run)
  }

  /** For a fault that no profile can show. With `strict` it is thrown. */
  report(fault: unknown, source: string = CORE): void {
    if (this.options.strict) throw fault
    this.log.fault(source, fault)
  }

  async close(): Promise<void> {
    this.isClosed = true
    // In reverse order, since two collectors may have wrapped the same function.
    for (const release of this.#releases.splice(0).reverse()) release()
    await this.history.close()
  }

  /** A collector whose `setup` fails is marked as failed in each profile, where it will be seen. */
  #setUp(collector: RegisteredCollector): RegisteredCollector {
    if (!collector.setup) return collector
    let failure: { fault: unknown } | undefined
    try {
      const { ready, release } = installHooks(
        collector.name,
        collector.setup,
        collector.builtinPanel,
      )
      this.#releases.push(release)
      if (!ready) return collector
      ready.catch((fault) => {
        failure = { fault }
        this.log.fault(collector.name, fault)
      })
    } catch (fault) {
      failure = { fault }
      this.report(fault, collector.name)
    }
    const start: RegisteredCollector['start'] = (c, scope) => {
      if (failure) throw failure.fault
      return collector.start?.(c, scope)
    }
    return { ...collector, start }
  }

  #collect(
    recording: Recording,
    schedule: UpdateSchedule,
    reason: 'first' | 'update' | 'totals',
  ): Promise<void> | undefined {
    const isFirst = reason === 'first'
    const save = ({ profile, bytes, faults }: BuiltProfile): undefined => {
      this.history.save(profile, bytes)
      if (isFirst) contain(CORE, () => recording.target.afterCollect?.(profile), recording)
      if (reason === 'totals') schedule.busy = false
      else schedule.saved(bytes)
      if (recording.closed && !recording.connection) recording.collectors.releaseStates()
      else if (schedule.stale) this.update(recording)
      if (isFirst && this.options.strict && faults.size > 0) throw faults.values().next().value
    }
    schedule.stale = false
    const built = buildProfile(recording)
    return built instanceof Promise ? keepAlive(built.then(save)) : save(built)
  }
}
