import type { StoreLog } from '../store-log.ts'
import { type Catalog, holdersOf, type Listing } from './catalog.ts'
import { compact, groupSegments, isSuperseded, type MeasuredFile } from './compaction.ts'
import { type Folder, isPinName, type RecordFile } from './folder.ts'
import { withLock } from './lock.ts'
import type { Pins } from './pins.ts'
import type { SegmentWriter } from './segment-writer.ts'

/** Every restart and every update adds a segment, and listing reads them all, so they are capped. */
const MAX_SEGMENTS = 200

interface Parts {
  folder: Folder
  catalog: Catalog
  writer: SegmentWriter
  pins: Pins
  log: StoreLog
}

const isSegment = ({ name }: RecordFile): boolean => !isPinName(name)
const sizeOf = (files: RecordFile[]): number =>
  files.reduce((sum, { stats }) => sum + stats.size, 0)

/** Keeps the folder within its size: superseded records go first, and then the oldest segments. */
export class Budget {
  /** This store has written a profile again, so its own segments may hold superseded records. */
  hasSuperseded = false
  readonly #parts: Parts
  readonly #maxBytes: number
  /** What may still be appended before the folder is measured again. */
  #freeBytes = 0

  constructor(parts: Parts, maxBytes: number) {
    this.#parts = parts
    this.#maxBytes = maxBytes
  }

  /** Counts what was added to a segment. `undefined` stands for a new segment. */
  charge(bytes: number | undefined): void {
    this.#freeBytes = bytes === undefined ? -1 : this.#freeBytes - bytes
  }

  /** Shrinks the folder if it may now be too large. */
  async enforce(): Promise<void> {
    if (this.#freeBytes >= 0) return
    const { folder, writer, catalog } = this.#parts
    let files = await folder.files()
    if (sizeOf(files) > this.#maxBytes || files.filter(isSegment).length > MAX_SEGMENTS) {
      await withLock(folder, () => this.#shrink())
      files = await folder.files()
    }
    this.#freeBytes = this.#maxBytes - sizeOf(files)
    const names = new Set(files.map(({ name }) => name))
    for (const name of writer.own) if (!names.has(name)) writer.own.delete(name)
    catalog.keepOnly(names)
  }

  /** Works from a single listing, so that what other processes write meanwhile cannot mislead it. */
  async #shrink(): Promise<void> {
    const { writer, log } = this.#parts
    const { files, listing } = await this.#measure()
    // One file that can't be removed must not let the others grow without bound.
    const failed = (fault: unknown): void => log.failed(fault)
    const segments = files.filter(isSegment)
    const live = segments.filter(({ liveBytes }) => liveBytes > 0)
    const latest = live.find(({ name }) => name === writer.currentName) ?? live.at(-1)
    const isStale = (file: MeasuredFile): boolean => file.isStale
    const hasStale = segments.some(isStale)
    let bytes = files.reduce((sum, { liveBytes }) => sum + liveBytes, 0)
    // If updates caused the many segments, merging them below is enough, so the count evicts none.
    let count = hasStale ? 0 : segments.length
    const kept: MeasuredFile[] = []
    for (const file of segments) {
      if ((bytes <= this.#maxBytes && count <= MAX_SEGMENTS) || file === latest) kept.push(file)
      else {
        await this.#evict(file, files).catch(failed)
        bytes -= file.liveBytes
        count--
      }
    }
    if (!listing || !hasStale) return
    const merges = live.length > MAX_SEGMENTS / 2
    for (const group of merges
      ? groupSegments(kept, writer.segmentBytes)
      : kept.map((it) => [it])) {
      if (group.length > 1 || group.some(isStale))
        await compact(group, listing, this.#parts).catch(failed)
    }
  }

  /** A store that is alone in its folder, and wrote each profile once, need not read its files. */
  async #measure(): Promise<{ files: MeasuredFile[]; listing?: Listing }> {
    const { folder, catalog, writer } = this.#parts
    const files = await folder.files()
    if (!this.hasSuperseded && files.every((file) => !isSegment(file) || writer.own.has(file.name)))
      return {
        files: files.map((file) => ({ ...file, liveBytes: file.stats.size, isStale: false })),
      }
    const listing = await catalog.list()
    const measured = [...listing.files].map(([name, { locations, isProtected, stats }]) => {
      const isKeptWhole = isProtected || isPinName(name)
      const superseded = new Set(
        isKeptWhole ? [] : locations.filter((it) => isSuperseded(it, listing)),
      )
      const holders = new Set(locations.filter((it) => !superseded.has(it)).flatMap(holdersOf))
      let liveBytes = stats.size
      for (const location of superseded) if (!holders.has(location)) liveBytes -= location.length
      return { name, stats, liveBytes, isStale: superseded.size > 0 }
    })
    this.hasSuperseded = measured.some(({ isStale }) => isStale)
    return { files: measured, listing }
  }

  async #evict(file: RecordFile, files: RecordFile[]): Promise<void> {
    const { folder, catalog, writer, pins } = this.#parts
    if (writer.own.has(file.name) && files.every(isSegment)) return folder.remove(file.name)
    const { locations, isProtected } = await catalog.indexFile(file)
    if (isProtected) return
    await pins.update(locations, files)
    // Its process may have added to it since, which makes it one of the newest.
    const isUnchanged = (await folder.file(file.name))?.stats.size === file.stats.size
    if (isUnchanged) await folder.remove(file.name)
  }
}
