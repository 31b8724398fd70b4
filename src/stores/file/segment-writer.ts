import { constants, writeFileSync } from 'node:fs'
import { type FileHandle, open, utimes } from 'node:fs/promises'
import type { EncodedRecord } from '../record-encoder.ts'
import { type Age, type Folder, ignoreMissing, newSegmentName, OWNER_ONLY } from './folder.ts'

/**
 * Appends records to segments that no other process writes, so a write needs no lock. No file stays
 * open between batches: a dev server that reloads drops a store without closing it.
 */
export class SegmentWriter {
  /** The segments that it made, and that have not been evicted since. */
  readonly own = new Set<string>()
  readonly segmentBytes: number
  readonly #folder: Folder
  #current: { name: string; size: number } | undefined

  constructor(folder: Folder, segmentBytes: number) {
    this.#folder = folder
    this.segmentBytes = segmentBytes
  }

  get currentName(): string | undefined {
    return this.#current?.name
  }

  /** Resolves to true if it had to begin a new segment. */
  async append(records: EncodedRecord[]): Promise<boolean> {
    const chunks = records.flatMap((record) => record.chunks)
    const bytes = records.reduce((sum, record) => sum + record.bytes, 0)
    const current = this.#current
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
            this.#current = { name: current.name, size: current.size + bytes }
            return false
          }
        }
      } finally {
        await file?.close()
      }
    }
    const name = await this.create(chunks)
    this.#current = { name, size: bytes }
    return true
  }

  /** Writes a new segment, whole or not at all. It is the newest, unless it is given an age. */
  async create(
    chunks: Buffer[],
    { age, isOwn = true }: { age?: Age; isOwn?: boolean } = {},
  ): Promise<string> {
    const name = newSegmentName(age?.sequence)
    const bytes = chunks.reduce((sum, { length }) => sum + length, 0)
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
    const content = Buffer.concat(records.flatMap((record) => record.chunks))
    writeFileSync(this.#folder.pathOf(newSegmentName()), content, { flag: 'ax', mode: OWNER_ONLY })
  }
}

async function writeAll(file: FileHandle, chunks: Buffer[], bytes: number): Promise<void> {
  const { bytesWritten } = await file.writev(chunks)
  // A disk that fills up writes only a part, with no error. Writing the rest raises the error.
  if (bytesWritten < bytes) await file.appendFile(Buffer.concat(chunks).subarray(bytesWritten))
}
