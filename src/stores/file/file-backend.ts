import { writeFile } from 'node:fs/promises'
import { nodeModule } from '../../events/node-module.ts'
import { FORMAT_VERSION, type Profile, type ProfileChange } from '../../profiler/profile.ts'
import type { Backend, Feed } from '../backend.ts'
import { type RecordHead, readProfile } from '../record.ts'
import type { EncodedRecord } from '../record-encoder.ts'
import type { StoreLog } from '../store-log.ts'
import { Budget } from './budget.ts'
import { Catalog } from './catalog.ts'
import { type Age, CLEAR_MARK, type Folder, isPinName, OWNER_ONLY } from './folder.ts'
import { followFolder } from './folder-feed.ts'
import { withLock } from './lock.ts'
import { Pins } from './pins.ts'
import { linesOf, SegmentWriter } from './segment-writer.ts'
import { ageOfUpdate } from './update-age.ts'

/** Eviction removes a whole segment, so this is the share of the history that goes at once. */
const SEGMENTS_IN_BUDGET = 8
const MAX_SEGMENT_BYTES = 4 * 1024 * 1024

/** Records in a folder: segments that are evicted whole, and a file for each pinned profile. */
export class FileBackend implements Backend {
  readonly batchBytes: number
  readonly lagMs = 500
  readonly takesAbridged = true
  readonly #folder: Folder
  readonly #log: StoreLog
  readonly #writer: SegmentWriter
  readonly #catalog: Catalog
  readonly #pins: Pins
  readonly #budget: Budget
  #ownClear: string | undefined

  constructor(folder: Folder, log: StoreLog, maxBytes: number) {
    this.batchBytes = Math.min(maxBytes / SEGMENTS_IN_BUDGET, MAX_SEGMENT_BYTES)
    this.#folder = folder
    this.#log = log
    this.#writer = new SegmentWriter(folder, this.batchBytes)
    this.#catalog = new Catalog(folder, log)
    this.#pins = new Pins(folder, this.#catalog, this.#writer)
    const parts = {
      folder,
      log,
      writer: this.#writer,
      catalog: this.#catalog,
      pins: this.#pins,
    }
    this.#budget = new Budget(parts, maxBytes)
  }

  async write(records: EncodedRecord[], isLast = true): Promise<void> {
    const added = records.filter(({ isNew }) => isNew)
    const updates = records.filter(({ isNew }) => !isNew)
    if (records.some(({ supersedes }) => supersedes)) this.#budget.hasSuperseded = true
    if (updates.length > 0) await this.#writeUpdates(updates)
    const appended = added.length > 0 ? await this.#writer.append(added) : undefined
    // Our own segments are evicted without being read, so disown any that may hold a newer format.
    if (records.some(({ head }) => head.version > FORMAT_VERSION)) this.#writer.own.clear()
    // The records are written, so a failure from here on must not make the queue retry them.
    this.#budget.charge(updates.length > 0 ? undefined : appended)
    // Measuring the folder after each batch of a backlog would take longer than it has to catch up.
    if (isLast) await this.#budget.enforce().catch((fault) => this.#log.failed(fault))
  }

  writeAtExit(records: EncodedRecord[]): void {
    this.#writer.createSync(records)
  }

  async get(id: string): Promise<Profile | undefined> {
    return (await this.#open(id))?.profile
  }

  async heads(): Promise<RecordHead[]> {
    const { latest, pins } = await this.#catalog.list()
    return [...latest].map(([id, { head }]) => ({
      ...head,
      summary: { ...head.summary, pinned: pins.has(id) },
    }))
  }

  async pin(id: string, pinned: boolean): Promise<boolean> {
    const found = await this.#open(id)
    if (!found) return false
    if (pinned) await this.#pins.add(id, found.record)
    else await this.#pins.remove(id)
    return true
  }

  async clear(): Promise<void> {
    if ((await this.#folder.names()).length === 0) return
    await withLock(this.#folder, async () => {
      const files = await this.#folder.files()
      for (const file of files) {
        const { locations, isProtected } = await this.#catalog.indexFile(file)
        const isPin = isPinName(file.name) && locations.length > 0
        if (isProtected || isPin) continue
        await this.#pins.update(locations, files)
        await this.#folder.remove(file.name)
      }
    })
    this.#ownClear = nodeModule('crypto').randomUUID()
    // If the disk is too full for the mark, the clear has still succeeded.
    await writeFile(this.#folder.pathOf(CLEAR_MARK), this.#ownClear, { mode: OWNER_ONLY }).catch(
      (fault) => this.#log.failed(fault),
    )
  }

  follow(listener: (change: ProfileChange) => void): Feed {
    const isOwn = (nameOrMark: string): boolean =>
      this.#writer.own.has(nameOrMark) || nameOrMark === this.#ownClear
    return followFolder(this.#folder, this.#catalog, isOwn, listener)
  }

  /** If the latest record turns out to be damaged, it falls back to an earlier one. */
  async #open(id: string): Promise<{ profile: Profile; record: Buffer } | undefined> {
    for (let tries = 0; tries < 5; tries++) {
      const location = (await this.#catalog.list()).latest.get(id)
      if (!location) break
      const record = await this.#catalog.readWhole(location)
      const profile = readProfile(record.toString())
      if (typeof profile !== 'string' && profile.id === id) return { profile, record }
      if (record.length > 0) this.#log.skipped('damaged')
      this.#catalog.discard(location)
    }
    return undefined
  }

  /** Updates of one age share a segment. */
  async #writeUpdates(updates: EncodedRecord[]): Promise<void> {
    const listing = await this.#catalog.list()
    const segments = new Map<string, { age: Age; records: EncodedRecord[] }>()
    for (const update of updates) {
      const { head } = update
      // A batch that failed half way is tried again whole.
      if (listing.latest.get(head.summary.id)?.head.sequence === head.sequence) continue
      const age = ageOfUpdate(head.summary.id, listing)
      const key = `${age.writtenMs} ${age.sequence}`
      const segment = segments.get(key) ?? { age, records: [] }
      segment.records.push(update)
      segments.set(key, segment)
    }
    for (const { age, records } of segments.values())
      await this.#writer.create(linesOf(records), { age })
  }
}
