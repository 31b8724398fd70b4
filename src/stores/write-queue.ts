import { processWide } from '../events/process-wide.ts'
import { outsideRecording } from '../profiler/current.ts'
import type { Backend } from './backend.ts'
import { createMutex } from './mutex.ts'
import type { EncodedRecord } from './record-encoder.ts'
import type { StoreLog } from './store-log.ts'

/** This many writes a second start at once, since a restart may be moments away. */
const IMMEDIATE_WRITES_PER_SECOND = 20
/** Beyond those, records wait this long, so that many share one write. */
const BATCH_DELAY_MS = 25
const RETRY_MS = 1000
const MAX_BYTES = 32 * 1024 * 1024

/** The records that a backend has not taken yet. It writes them in batches, and retries. */
export class WriteQueue {
  /** By id, in the order of their first saving. */
  records = new Map<string, EncodedRecord>()
  /** Any other change to the backend runs through this, so that it never overlaps a write. */
  readonly exclusively = createMutex()
  readonly #backend: Backend
  readonly #log: StoreLog
  readonly #maxBytes: number
  #bytes = 0
  #scheduled = false
  #queued: Promise<void> | undefined
  #failing = false
  #closed = false
  #rate = { second: 0, writes: 0 }

  constructor(backend: Backend, log: StoreLog, maxBytes: number) {
    this.#backend = backend
    this.#log = log
    this.#maxBytes = Math.min(maxBytes, MAX_BYTES)
  }

  add(record: EncodedRecord): void {
    const { summary } = record.head
    const previous = this.records.get(summary.id)
    if (previous) {
      summary.pinned = previous.head.summary.pinned
      record.isNew = previous.isNew
      this.#bytes -= previous.line.length
    }
    if (this.records.size === 0 && this.#backend.writeAtExit) exitHandlers().add(this.#writeAtExit)
    this.records.set(summary.id, record)
    this.#bytes += record.line.length
    if (this.#bytes > this.#maxBytes) this.#dropOldest()
    this.#schedule()
  }

  /** Writes all that is here now. A failure is reported, and leaves the records here. */
  flush(): Promise<void> {
    this.#queued ??= this.exclusively(() => {
      this.#queued = undefined
      return this.#write([...this.records.keys()])
    })
    return this.#queued
  }

  clear(): void {
    for (const record of this.records.values()) {
      if (!record.head.summary.pinned) this.#remove(record)
    }
  }

  async close(): Promise<void> {
    this.#closed = true
    await this.flush()
  }

  #schedule(): void {
    if (this.#scheduled) return
    this.#scheduled = true
    const write = async (): Promise<void> => {
      await this.flush()
      this.#scheduled = false
      if (this.records.size > 0 && !(this.#failing && this.#closed)) this.#schedule()
    }
    const second = Math.floor(performance.now() / 1000)
    if (this.#rate.second !== second) this.#rate = { second, writes: 0 }
    // Outside any request, whose recording would otherwise be kept alive by every later write.
    outsideRecording(() => {
      if (this.#failing) setTimeout(write, RETRY_MS).unref()
      else if (this.#rate.writes++ < IMMEDIATE_WRITES_PER_SECOND) setImmediate(write)
      else setTimeout(write, BATCH_DELAY_MS)
    })
  }

  async #write(ids: string[]): Promise<void> {
    try {
      for (const [batch, isLast] of this.#batches(ids)) {
        await this.#backend.write(batch, isLast)
        for (const record of batch) {
          const { id, pinned } = record.head.summary
          if (pinned) await this.#backend.pin(id, true)
          this.#remove(record)
          // A save that came during the write is now an update of what was written.
          const later = this.records.get(id)
          if (later) later.isNew = false
        }
        this.#failing = false
        this.#log.recovered()
      }
    } catch (fault) {
      this.#failing = true
      this.#log.failed(fault)
    }
    // V8 keeps the deleted entries of an old Map until its next full garbage collection.
    this.records = new Map(this.records)
  }

  /** Builds each batch only when it is asked for, so that it holds the latest record of each id. */
  *#batches(ids: string[]): Generator<[batch: EncodedRecord[], isLast: boolean]> {
    for (let next = 0; next < ids.length; ) {
      const batch: EncodedRecord[] = []
      for (let bytes = 0; next < ids.length; next++) {
        const record = this.records.get(ids[next] as string)
        if (!record) continue
        bytes += record.line.length
        if (bytes > this.#backend.batchBytes && batch.length > 0) break
        batch.push(record)
      }
      if (batch.length > 0) yield [batch, next === ids.length]
    }
  }

  /** Updates are dropped first, since their profiles are older than any that is new. */
  #dropOldest(): void {
    const records = [...this.records.values()]
    const oldestFirst = records.sort((a, b) => Number(a.isNew) - Number(b.isNew))
    for (const record of oldestFirst.slice(0, -1)) {
      if (this.#bytes <= this.#maxBytes) break
      if (record.head.summary.pinned) continue
      this.#remove(record)
      // If the limit is the store's own budget, the backend would have evicted it too: no warning.
      if (this.#maxBytes === MAX_BYTES) this.#log.overflowed()
    }
  }

  #remove(record: EncodedRecord): void {
    const { id } = record.head.summary
    if (this.records.get(id) !== record) return
    this.records.delete(id)
    this.#bytes -= record.line.length
    if (this.records.size === 0 && this.#backend.writeAtExit)
      exitHandlers().delete(this.#writeAtExit)
  }

  readonly #writeAtExit = (): void => {
    try {
      this.#backend.writeAtExit?.([...this.records.values()])
    } catch (fault) {
      this.#log.failed(fault)
    }
  }
}

/** What must still be written if `process.exit()` is called or the app crashes. */
function exitHandlers(): Set<() => void> {
  return processWide('last-writes', () => {
    const writes = new Set<() => void>()
    process.on('exit', () => {
      for (const write of writes) write()
    })
    return writes
  })
}
