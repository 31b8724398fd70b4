import type { Stats } from 'node:fs'
import { open } from 'node:fs/promises'
import { createMutex } from '../mutex.ts'
import { END_OF_HEAD, type RecordHead, readHead, type Unreadable } from '../record.ts'
import { expand, holdsPart, isAbridged, splitKeys } from '../shared-parts.ts'
import type { StoreLog } from '../store-log.ts'
import { type Folder, ignoreMissing, isPinName, type RecordFile } from './folder.ts'
import { retryWhileBusy } from './retry.ts'

const NEWLINE = 10
/** A file that has not changed for this long is not in the middle of a change. */
const SETTLED_MS = 3000
const MAX_SCANS = 5

/** Where a record is. */
export interface RecordLocation {
  head: RecordHead
  file: string
  offset: number
  /** With its newline. */
  length: number
  /** Of the shared parts that it leaves out. */
  keys: string[]
  /** Its file's, as in `FileIndex`. */
  holders: Map<string, RecordLocation>
}

type Line = Pick<RecordLocation, 'file' | 'offset' | 'length'>

/** The records that one file holds. */
export interface FileIndex {
  locations: RecordLocation[]
  /** By the key of each shared part, the first record that holds it. */
  holders: Map<string, RecordLocation>
  /** It must not be removed: it holds a record of a newer format, or is unreadable and so may. */
  isProtected: boolean
  /** The end of its last whole line. */
  end: number
  stats: Stats
}

export interface Listing {
  /** The latest record of each id. */
  latest: Map<string, RecordLocation>
  /** The record in the file of each pin. */
  pins: Map<string, RecordLocation>
  /** By name, the oldest first. */
  files: Map<string, FileIndex>
}

function emptyIndex(stats: Stats): FileIndex {
  return { locations: [], holders: new Map(), isProtected: false, end: 0, stats }
}

function readStart(line: Buffer): { head: RecordHead | Unreadable; keys: string[] } {
  const end = line.indexOf(END_OF_HEAD)
  const [keys, start] = splitKeys(
    line.toString('utf8', 0, end < 0 ? 100 : end + END_OF_HEAD.length),
  )
  return { head: isAbridged(start) ? 'damaged' : readHead(start), keys }
}

/** The other records of its file that hold parts of this one. */
export function holdersOf(location: RecordLocation): RecordLocation[] {
  const holders = location.keys.flatMap((key) => location.holders.get(key) ?? [])
  return [...new Set(holders)].filter((holder) => holder !== location)
}

function addRecord(index: FileIndex, location: RecordLocation, line: Buffer): void {
  index.locations.push(location)
  for (const key of location.keys) {
    if (!index.holders.has(key) && holdsPart(line, key)) index.holders.set(key, location)
  }
}

/** Knows which records the files hold. It reads only what was added since its last scan. */
export class Catalog {
  readonly #folder: Folder
  readonly #log: StoreLog
  readonly #known = new Map<string, FileIndex>()
  readonly #exclusively = createMutex()

  constructor(folder: Folder, log: StoreLog) {
    this.#folder = folder
    this.#log = log
  }

  /** Scans again if a file disappeared meanwhile, since a compaction may have moved its records. */
  async list(): Promise<Listing> {
    let names = await this.#folder.names()
    for (let scans = 1; ; scans++) {
      const listing = await this.#listOf(names)
      const now = new Set(await this.#folder.names())
      if (scans === MAX_SCANS || names.every((name) => now.has(name))) return listing
      names = [...now]
    }
  }

  async #listOf(names: string[]): Promise<Listing> {
    const listing: Listing = { latest: new Map(), pins: new Map(), files: new Map() }
    this.keepOnly(new Set(names))
    for (const file of await this.#folder.files(names)) {
      const index = await this.indexFile(file)
      listing.files.set(file.name, index)
      for (const location of index.locations) {
        const { sequence, summary } = location.head
        const other = listing.latest.get(summary.id)
        if (!other || other.head.sequence < sequence) listing.latest.set(summary.id, location)
        if (isPinName(file.name)) listing.pins.set(summary.id, location)
      }
    }
    return listing
  }

  indexFile(file: RecordFile): Promise<FileIndex> {
    return this.#exclusively(() => this.#scan(file))
  }

  /** Empty if the file is gone. */
  async read({ file, offset, length }: Line): Promise<Buffer> {
    const handle = await retryWhileBusy(() => open(this.#folder.pathOf(file))).catch(ignoreMissing)
    if (!handle) return Buffer.alloc(0)
    try {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, offset)
      return buffer.subarray(0, bytesRead)
    } finally {
      await handle.close()
    }
  }

  /** The record with its shared parts in their places. */
  async readWhole(location: RecordLocation): Promise<Buffer> {
    const holders = await Promise.all(holdersOf(location).map((holder) => this.read(holder)))
    // The record last, so that a file which is removed meanwhile does not look like a lost part.
    return expand(await this.read(location), holders)
  }

  /** Stops listing a record whose head is whole, but whose profile is not. */
  discard(location: RecordLocation): void {
    const index = this.#known.get(location.file)
    if (index) index.locations = index.locations.filter((other) => other !== location)
  }

  keepOnly(names: Set<string>): void {
    for (const name of this.#known.keys()) if (!names.has(name)) this.#known.delete(name)
  }

  async #scan({ name, stats }: RecordFile): Promise<FileIndex> {
    const known = this.#known.get(name)
    if (known?.stats.size === stats.size && known.stats.ctimeMs === stats.ctimeMs) return known
    // A segment only grows. After any other change it is read again from the start.
    const grew = known && !isPinName(name) && stats.size > known.stats.size
    const index = grew ? { ...known, stats } : emptyIndex(stats)
    // A recent pin is not cached: one of the same size and timestamp could still replace it.
    const isSettled = !isPinName(name) || Date.now() - stats.ctimeMs > SETTLED_MS
    try {
      const from = index.end
      this.#add(
        index,
        name,
        await this.read({ file: name, offset: from, length: stats.size - from }),
      )
      if (isSettled) this.#known.set(name, index)
    } catch {
      // Another user's file, say. It is tried again the next time.
      this.#log.skipped('damaged')
      index.isProtected = true
    }
    return index
  }

  #add(index: FileIndex, file: string, bytes: Buffer): void {
    let start = 0
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      const line = bytes.subarray(start, end)
      const { head, keys } = readStart(line)
      const place = { file, offset: index.end + start, length: end + 1 - start }
      if (typeof head === 'string') this.#log.skipped(head)
      else addRecord(index, { ...place, head, keys, holders: index.holders }, line)
      index.isProtected ||= head === 'newer'
      start = end + 1
    }
    index.end += start
    if (start === bytes.length) return
    if (readStart(bytes.subarray(start)).head === 'newer') {
      index.isProtected = true
      this.#log.skipped('newer')
    } else if (Date.now() - index.stats.mtimeMs > SETTLED_MS) this.#log.skipped('damaged')
  }
}
