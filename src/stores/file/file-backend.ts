import { randomUUID } from 'node:crypto'
import { rename, writeFile } from 'node:fs/promises'
import { FORMAT_VERSION, type Profile, type ProfileChange } from '../../profiler/profile.ts'
import type { Backend, Feed } from '../backend.ts'
import { type RecordHead, readProfile } from '../record.ts'
import type { EncodedRecord } from '../record-encoder.ts'
import type { Trouble } from '../trouble.ts'
import { Catalog, type Place } from './catalog.ts'
import {
  CLEAR_MARK,
  type Folder,
  isPinName,
  newSegmentName,
  OWNER_ONLY,
  pinName,
  type RecordFile,
  unlessMissing,
} from './folder.ts'
import { followFolder } from './folder-feed.ts'
import { SegmentWriter } from './segment-writer.ts'

/** Eviction removes a whole segment, so this is the share of the history that goes at once. */
const SEGMENTS_IN_BUDGET = 8
const MAX_SEGMENT_BYTES = 4 * 1024 * 1024
/** Each restart begins a segment, and each list looks at all of them. */
const MAX_SEGMENTS = 200

/** Records in a folder: segments that are evicted whole, and a file for each pinned profile. */
export class FileBackend implements Backend {
  readonly batchBytes: number
  readonly lagMs = 500
  readonly #folder: Folder
  readonly #trouble: Trouble
  readonly #maxBytes: number
  readonly #writer: SegmentWriter
  readonly #catalog: Catalog
  #ownClear: string | undefined

  constructor(folder: Folder, trouble: Trouble, maxBytes: number) {
    this.batchBytes = Math.min(maxBytes / SEGMENTS_IN_BUDGET, MAX_SEGMENT_BYTES)
    this.#folder = folder
    this.#trouble = trouble
    this.#maxBytes = maxBytes
    this.#writer = new SegmentWriter(folder, this.batchBytes)
    this.#catalog = new Catalog(folder, trouble)
  }

  async write(records: EncodedRecord[]): Promise<void> {
    const begun = await this.#writer.append(records)
    // Own segments are evicted unread, which must not happen to one with a newer profile.
    if (records.some(({ head }) => head.version > FORMAT_VERSION)) this.#writer.own.clear()
    // The records are safe by now, and writing them again would only use more room.
    if (begun) await this.#makeRoomFor(begun).catch((fault) => this.#trouble.failed(fault))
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
    if (pinned) await this.#writePin(id, found.record)
    else await this.#rename(pinName(id), newSegmentName())
    return true
  }

  async clear(): Promise<void> {
    const files = await this.#folder.files()
    if (files.length === 0) return
    for (const file of files) {
      const { places, mustStay } = await this.#catalog.contentsOf(file)
      const isPin = isPinName(file.name) && places.length > 0
      if (mustStay || isPin) continue
      await this.#updatePins(places, files)
      await this.#folder.remove(file.name)
    }
    this.#ownClear = randomUUID()
    // On a full disk the profiles are gone all the same.
    await writeFile(this.#folder.pathOf(CLEAR_MARK), this.#ownClear, { mode: OWNER_ONLY }).catch(
      (fault) => this.#trouble.failed(fault),
    )
  }

  follow(listener: (change: ProfileChange) => void): Feed {
    const isOwn = (nameOrMark: string): boolean =>
      this.#writer.own.has(nameOrMark) || nameOrMark === this.#ownClear
    return followFolder(this.#folder, this.#catalog, isOwn, listener)
  }

  /** A record that turns out to be damaged gives way to an earlier one of the same profile. */
  async #open(id: string): Promise<{ profile: Profile; record: Buffer } | undefined> {
    for (let tries = 0; tries < 5; tries++) {
      const place = (await this.#catalog.list()).latest.get(id)
      if (!place) break
      const record = await this.#catalog.read(place)
      const profile = readProfile(record.toString())
      if (typeof profile !== 'string' && profile.id === id) return { profile, record }
      if (record.length > 0) this.#trouble.skipped('damaged')
      this.#catalog.discard(place)
    }
    return undefined
  }

  /** Evicts the oldest segments, until the new one can grow to its full size within the budget. */
  async #makeRoomFor(begun: string): Promise<void> {
    const files = await this.#folder.files()
    const names = new Set(files.map(({ name }) => name))
    const { own } = this.#writer
    for (const name of own) if (!names.has(name)) own.delete(name)
    this.#catalog.keepOnly(names)
    const roomFor = ({ name, stats }: RecordFile): number =>
      name === begun ? Math.max(stats.size, this.batchBytes) : stats.size
    const segments = files.filter(({ name }) => !isPinName(name))
    const hasPins = segments.length < files.length
    let bytes = files.reduce((sum, file) => sum + roomFor(file), 0)
    let count = segments.length
    for (const file of segments) {
      if (bytes <= this.#maxBytes && count <= MAX_SEGMENTS) break
      if (file.name === begun) continue
      const evicting =
        hasPins || !own.has(file.name) ? this.#evict(file, files) : this.#folder.remove(file.name)
      // One file that can't be removed must not let the others grow without bound.
      await evicting.catch((fault) => this.#trouble.failed(fault))
      bytes -= file.stats.size
      count--
    }
  }

  async #evict(file: RecordFile, files: RecordFile[]): Promise<void> {
    const { places, mustStay } = await this.#catalog.contentsOf(file)
    if (mustStay) return
    await this.#updatePins(places, files)
    // Its process may have added to it since, which makes it one of the newest.
    const isUnchanged = (await this.#folder.file(file.name))?.stats.size === file.stats.size
    if (isUnchanged) await this.#folder.remove(file.name)
  }

  /** A profile may have been saved again since it was pinned, in a segment that is about to go. */
  async #updatePins(places: Place[], files: RecordFile[]): Promise<void> {
    const names = new Set(files.map(({ name }) => name))
    for (const place of places) {
      const { sequence, summary } = place.head
      const pin = names.has(pinName(summary.id)) && (await this.#folder.file(pinName(summary.id)))
      if (!pin) continue
      const [pinned] = (await this.#catalog.contentsOf(pin)).places
      if (pinned && pinned.head.sequence >= sequence) continue
      const record = await this.#catalog.read(place)
      if (typeof readProfile(record.toString()) !== 'string')
        await this.#writePin(summary.id, record)
    }
  }

  /** It is written as a segment first, so that a killed process leaves no half of a pin. */
  async #writePin(id: string, record: Buffer): Promise<void> {
    if (await this.#mustStay(pinName(id))) return
    await this.#rename(await this.#writer.create([record], record.length), pinName(id))
  }

  async #mustStay(name: string): Promise<boolean> {
    const file = await this.#folder.file(name)
    return file !== undefined && (await this.#catalog.contentsOf(file)).mustStay
  }

  async #rename(from: string, to: string): Promise<void> {
    await rename(this.#folder.pathOf(from), this.#folder.pathOf(to)).catch(unlessMissing)
  }
}
