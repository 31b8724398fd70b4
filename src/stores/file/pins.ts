import { readProfile } from '../record.ts'
import type { Catalog, RecordLocation } from './catalog.ts'
import { type Folder, newSegmentName, pinName, type RecordFile } from './folder.ts'
import type { SegmentWriter } from './segment-writer.ts'

/** A pinned profile has a copy in a file of its own, which neither eviction nor a clear removes. */
export class Pins {
  readonly #folder: Folder
  readonly #catalog: Catalog
  readonly #writer: SegmentWriter

  constructor(folder: Folder, catalog: Catalog, writer: SegmentWriter) {
    this.#folder = folder
    this.#catalog = catalog
    this.#writer = writer
  }

  /** It is written as a segment first, so that a killed process leaves no half-written pin. */
  async add(id: string, record: Buffer): Promise<void> {
    const file = await this.#folder.file(pinName(id))
    if (file && (await this.#catalog.indexFile(file)).isProtected) return
    await this.#folder.rename(await this.#writer.create([record]), pinName(id))
  }

  remove(id: string): Promise<void> {
    return this.#folder.rename(pinName(id), newSegmentName())
  }

  /** Before a segment is removed, copies its newer records of pinned profiles into their pin files. */
  async update(locations: RecordLocation[], files: RecordFile[]): Promise<void> {
    const names = new Set(files.map(({ name }) => name))
    for (const location of locations) {
      const { sequence, summary } = location.head
      const pin = names.has(pinName(summary.id)) && (await this.#folder.file(pinName(summary.id)))
      if (!pin) continue
      const [pinned] = (await this.#catalog.indexFile(pin)).locations
      if (pinned && pinned.head.sequence >= sequence) continue
      const record = await this.#catalog.readWhole(location)
      if (typeof readProfile(record.toString()) !== 'string') await this.add(summary.id, record)
    }
  }
}
