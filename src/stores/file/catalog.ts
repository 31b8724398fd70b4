import type { Stats } from 'node:fs'
import { open } from 'node:fs/promises'
import { takingTurns } from '../mutex.ts'
import { type RecordHead, readHead } from '../record.ts'
import type { Trouble } from '../trouble.ts'
import { type Folder, isPinName, type RecordFile, unlessMissing } from './folder.ts'
import { retryWhileBusy } from './retry.ts'

const NEWLINE = 10
/** A file that has not changed for this long is not in the middle of a change. */
const SETTLED_MS = 3000
const MAX_LOOKS = 5

/** Where a record is. */
export interface Place {
  head: RecordHead
  file: string
  offset: number
  /** With its newline. */
  length: number
}

export interface Contents {
  places: Place[]
  /** It holds a record of a later format, or could not be read and so may hold one. */
  mustStay: boolean
  /** The end of its last whole line. */
  end: number
  stats: Stats
}

export interface Listing {
  /** The latest record of each id. */
  latest: Map<string, Place>
  /** The record in the file of each pin. */
  pins: Map<string, Place>
  /** By name, the oldest first. */
  files: Map<string, Contents>
}

/** Knows which records the files hold. It reads only what was added since it last looked. */
export class Catalog {
  readonly #folder: Folder
  readonly #trouble: Trouble
  readonly #known = new Map<string, Contents>()
  readonly #inTurn = takingTurns()

  constructor(folder: Folder, trouble: Trouble) {
    this.#folder = folder
    this.#trouble = trouble
  }

  /** It looks again if a file went meanwhile, since a compaction may have moved its records. */
  async list(): Promise<Listing> {
    let names = await this.#folder.names()
    for (let looks = 1; ; looks++) {
      const listing = await this.#listOf(names)
      const now = new Set(await this.#folder.names())
      if (looks === MAX_LOOKS || names.every((name) => now.has(name))) return listing
      names = [...now]
    }
  }

  async #listOf(names: string[]): Promise<Listing> {
    const listing: Listing = { latest: new Map(), pins: new Map(), files: new Map() }
    this.keepOnly(new Set(names))
    for (const file of await this.#folder.files(names)) {
      const contents = await this.contentsOf(file)
      listing.files.set(file.name, contents)
      for (const place of contents.places) {
        const { sequence, summary } = place.head
        const other = listing.latest.get(summary.id)
        if (!other || other.head.sequence < sequence) listing.latest.set(summary.id, place)
        if (isPinName(file.name)) listing.pins.set(summary.id, place)
      }
    }
    return listing
  }

  contentsOf(file: RecordFile): Promise<Contents> {
    return this.#inTurn(() => this.#scan(file))
  }

  /** Empty if the file is gone. */
  async read({ file, offset, length }: Omit<Place, 'head'>): Promise<Buffer> {
    const handle = await retryWhileBusy(() => open(this.#folder.pathOf(file))).catch(unlessMissing)
    if (!handle) return Buffer.alloc(0)
    try {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, offset)
      return buffer.subarray(0, bytesRead)
    } finally {
      await handle.close()
    }
  }

  /** Stops listing a record whose head is whole, but whose profile is not. */
  discard(place: Place): void {
    const contents = this.#known.get(place.file)
    if (contents) contents.places = contents.places.filter((other) => other !== place)
  }

  keepOnly(names: Set<string>): void {
    for (const name of this.#known.keys()) if (!names.has(name)) this.#known.delete(name)
  }

  async #scan({ name, stats }: RecordFile): Promise<Contents> {
    const known = this.#known.get(name)
    if (known?.stats.size === stats.size && known.stats.ctimeMs === stats.ctimeMs) return known
    // A segment only grows. After any other change it is read again from the start.
    const grew = known && !isPinName(name) && stats.size > known.stats.size
    const contents = grew ? { ...known, stats } : { places: [], mustStay: false, end: 0, stats }
    // A pin is replaced, maybe by one of the same size within one tick of the file system's clock.
    const isSettled = !isPinName(name) || Date.now() - stats.ctimeMs > SETTLED_MS
    try {
      const from = contents.end
      this.#add(
        contents,
        name,
        await this.read({ file: name, offset: from, length: stats.size - from }),
      )
      if (isSettled) this.#known.set(name, contents)
    } catch {
      // Another user's file, say. It is tried again the next time.
      this.#trouble.skipped('damaged')
      contents.mustStay = true
    }
    return contents
  }

  #add(contents: Contents, file: string, bytes: Buffer): void {
    let start = 0
    for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, start)) {
      const head = readHead(bytes.subarray(start, end))
      if (typeof head === 'string') this.#trouble.skipped(head)
      else
        contents.places.push({ head, file, offset: contents.end + start, length: end + 1 - start })
      contents.mustStay ||= head === 'newer'
      start = end + 1
    }
    contents.end += start
    if (start === bytes.length) return
    if (readHead(bytes.subarray(start)) === 'newer') {
      contents.mustStay = true
      this.#trouble.skipped('newer')
    } else if (Date.now() - contents.stats.mtimeMs > SETTLED_MS) this.#trouble.skipped('damaged')
  }
}
