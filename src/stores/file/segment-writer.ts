import { constants, writeFileSync } from 'node:fs'
import { type FileHandle, open, utimes } from 'node:fs/promises'
import type { EncodedRecord } from '../record-encoder.ts'
import { withParts } from '../shared-parts.ts'
import { type Age, type Folder, ignoreMissing, newSegmentName, OWNER_ONLY } from './folder.ts'

const sizeOf = (chunks: Buffer[]): number => chunks.reduce((sum, { length }) => sum + length, 0)

/** The records, each with those of its parts that are not among `keys`. It adds those to `keys`. */
export function linesOf(records: EncodedRecord[], keys = new Set<string>()): Buffer[] {
  return records.map(({ line, parts }) => {
    const missing = parts.filter(({ key }) => !keys.has(key))
    for (const { key } of missing) keys.add(key)
    return withParts(line, missing)
  })
}

/**
 * Appends records to segments that no other process writes, so a write needs no lock. No file stays
 * open between batches: a dev server that reloads drops a store without closing it.
 */
export class SegmentWriter {
  /** The segments that it made, and that have not been evicted since. */
  readonly own = new Set<string>()
  readonly segmentBytes: number
  readonly #folder: Folder
  /** `keys` are those of the shared parts that it holds. */
  #current: { name: string; size: number; keys: Set<string> } | undefined

  constructor(folder: Folder, segmentBytes: number) {
    this.#folder = folder
    this.segmentBytes = segmentBytes
  }

  get currentName(): string | undefined {
    return this.#current?.name
  }

  /** Resolves to the bytes that it added to the current segment, or `undefined` if it began a new one. */
  async append(records: EncodedRecord[]): Promise<number | undefined> {
    const current = this.#current
    const chunks = linesOf(records, current?.keys)
    const bytes = sizeOf(chunks)
    // Unset until the write succeeds: after a failure the file may end in half a record.
    this.#current = undefined
    if (current && current.size + bytes <= this.segmentBytes) {
      const flags = constants.O_WRONLY | constants.O_APPEND
      const file = await open(this.#folder.pathOf(current.name), flags).catch(ignoreMissing)
      try {
        if (file && (await file.stat()).size === current.size) {
          await writeAll(file, chunks, bytes)
          // Another process may have taken it away meanwhile, to compact it.
          if (await this.#folder.file(current.name)) {
            this.#current = { ...current, size: current.size + bytes }
            return bytes
          }
        }
      } finally {
        await file?.close()
      }
    }
    const keys = new Set<string>()
    const lines = linesOf(records, keys)
    this.#current = { name: await this.create(lines), size: sizeOf(lines), keys }
    return undefined
  }

  /** Writes a new segment, whole or not at all. It is the newest, unless it is given an age. */
  async create(
    chunks: Buffer[],
    { age, isOwn = true }: { age?: Age; isOwn?: boolean } = {},
  ): Promise<string> {
    const name = newSegmentName(age?.sequence)
    const bytes = sizeOf(chunks)
    const create = (): Promise<FileHandle> => open(this.#folder.pathOf(name), 'ax', OWNER_ONLY)
    const file = await create().catch(() => this.#folder.create().then(create))
    if (isOwn) this.own.add(name)
    try {
      await writeAll(file, chunks, bytes).finally(() => file.close())
      const time = age && new Date(age.writtenMs)
      // Where a file system refuses, the segment only counts as newer than it is.
      if (time) await utimes(this.#folder.pathOf(name), time, time).catch(() => {})
      return name
    } catch (fault) {
      // Each retry on a full disk would leave another file.
      this.own.delete(name)
      await this.#folder.remove(name)
      throw fault
    }
  }

  createSync(records: EncodedRecord[]): void {
    this.#folder.createSync()
    const content = Buffer.concat(linesOf(records))
    writeFileSync(this.#folder.pathOf(newSegmentName()), content, { flag: 'ax', mode: OWNER_ONLY })
  }
}

async function writeAll(file: FileHandle, chunks: Buffer[], bytes: number): Promise<void> {
  const { bytesWritten } = await file.writev(chunks)
  // A disk that fills up writes only a part, with no error. Writing the rest raises the error.
  if (bytesWritten < bytes) await file.appendFile(Buffer.concat(chunks).subarray(bytesWritten))
}
