import { within } from '../profiler/current.ts'
import { processWide } from '../profiler/process-wide.ts'
import type { Backend } from './backend.ts'
import { nextSequence } from './record.ts'
import type { EncodedRecord } from './record-encoder.ts'
import type { Trouble } from './trouble.ts'
import { takingTurns } from './turns.ts'

/** This many writes a second start at once, since a restart may be moments away. */
const PROMPT_WRITES = 20
/** Beyond those, records gather for this long, so that many share one write. */
const GATHER_MS = 25
const RETRY_MS = 1000
const MAX_BYTES = 32 * 1024 * 1024

/** The records that a backend has not taken yet. It writes them in batches, and retries. */
export class Outbox {
  /** By id, in the order of their sequence. */
  readonly records = new Map<string, EncodedRecord>()
  /** Whatever else changes the backend takes turns with the writes. */
  readonly inTurn = takingTurns()
  readonly #backend: Backend
  readonly #trouble: Trouble
  readonly #maxBytes: number
  #bytes = 0
  #scheduled = false
  #queued: Promise<void> | undefined
  #failing = false
  #closed = false
  #pace = { second: 0, writes: 0 }

  constructor(backend: Backend, trouble: Trouble, maxBytes: number) {
    this.#backend = backend
    this.#trouble = trouble
    this.#maxBytes = Math.min(maxBytes, MAX_BYTES)
  }

  add(record: EncodedRecord): void {
    const { summary } = record.head
    const previous = this.records.get(summary.id)
    if (previous) {
      summary.pinned = previous.head.summary.pinned
      this.#remove(previous)
    }
    if (this.records.size === 0 && this.#backend.writeAtExit) lastWrites().add(this.#writeAtExit)
    this.records.set(summary.id, record)
    this.#bytes += record.bytes
    if (this.#bytes > this.#maxBytes) this.#shed(record)
    this.#schedule()
  }

  /** Writes all that is here now. A failure is reported, and leaves the records here. */
  flush(): Promise<void> {
    this.#queued ??= this.inTurn(() => {
      this.#queued = undefined
      return this.#writeUpTo(nextSequence())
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
    if (this.#pace.second !== second) this.#pace = { second, writes: 0 }
    // Outside any request, whose recording would otherwise be kept alive by every later write.
    within(undefined, () => {
      if (this.#failing) setTimeout(write, RETRY_MS).unref()
      else if (this.#pace.writes++ < PROMPT_WRITES) setImmediate(write)
      else setTimeout(write, GATHER_MS)
    })
  }

  async #writeUpTo(sequence: number): Promise<void> {
    try {
      for (let batch = this.#batch(sequence); batch.length > 0; batch = this.#batch(sequence)) {
        await this.#backend.write(batch)
        for (const record of batch) {
          const { id, pinned } = record.head.summary
          if (pinned) await this.#backend.pin(id, true)
          this.#remove(record)
        }
        this.#failing = false
        this.#trouble.recovered()
      }
    } catch (fault) {
      this.#failing = true
      this.#trouble.failed(fault)
    }
  }

  #batch(sequence: number): EncodedRecord[] {
    const batch: EncodedRecord[] = []
    let bytes = 0
    for (const record of this.records.values()) {
      bytes += record.bytes
      const isFull = bytes > this.#backend.batchBytes && batch.length > 0
      if (isFull || record.head.sequence > sequence) break
      batch.push(record)
    }
    return batch
  }

  #shed(newest: EncodedRecord): void {
    for (const record of this.records.values()) {
      if (this.#bytes <= this.#maxBytes || record === newest) break
      if (record.head.summary.pinned) continue
      this.#remove(record)
      // Within a smaller budget, the backend would have dropped it too.
      if (this.#maxBytes === MAX_BYTES) this.#trouble.overflowed()
    }
  }

  #remove(record: EncodedRecord): void {
    const { id } = record.head.summary
    if (this.records.get(id) !== record) return
    this.records.delete(id)
    this.#bytes -= record.bytes
    if (this.records.size === 0 && this.#backend.writeAtExit) lastWrites().delete(this.#writeAtExit)
  }

  readonly #writeAtExit = (): void => {
    try {
      this.#backend.writeAtExit?.([...this.records.values()])
    } catch (fault) {
      this.#trouble.failed(fault)
    }
  }
}

/** What must still be written if `process.exit()` is called or the app crashes. */
function lastWrites(): Set<() => void> {
  return processWide('last-writes', () => {
    const writes = new Set<() => void>()
    process.on('exit', () => {
      for (const write of writes) write()
    })
    return writes
  })
}
