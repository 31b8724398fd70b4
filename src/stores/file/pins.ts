import { readProfile } from '../record.ts'
import type { Catalog, Place } from './catalog.ts'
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

  /** It is written as a segment first, so that a killed process leaves no half of a pin. */
  async add(id: string, record: Buffer): Promise<void> {
    const file = await this.#folder.file(pinName(id))
    if (file && (await this.#catalog.contentsOf(file)).mustStay) return
    await this.#folder.rename(await this.#writer.create([record]), pinName(id))
  }

  remove(id: string): Promise<void> {
    return this.#folder.rename(pinName(id), newSegmentName())
  }

  /** A profile may have been saved again since it was pinned, in a segment that is about to go. */
  async update(places: Place[], files: RecordFile[]): Promise<void> {
    const names = new Set(files.map(({ name }) => name))
    for (const place of places) {
      const { sequence, summary } = place.head
      const pin = names.has(pinName(summary.id)) && (await this.#folder.file(pinName(summary.id)))
      if (!pin) continue
      const [pinned] = (await this.#catalog.contentsOf(pin)).places
      if (pinned && pinned.head.sequence >= sequence) continue
      const record = await this.#catalog.read(place)
      if (typeof readProfile(record.toString()) !== 'string') await this.add(summary.id, record)
    }
  }
}
