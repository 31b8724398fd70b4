import { FORMAT_VERSION, type ProfileSummary } from '../../profiler/profile.ts'
import { readHead } from '../record.ts'
import { readEntry, writeEntry } from './entries.ts'

const KEY = 'catalog'

export interface CatalogItem {
  summary: ProfileSummary
  bytes: number
}

/** What the cache holds, since a cache cannot list its keys. It is stored as a line for each. */
export class Catalog {
  /** By id. `undefined` until it has been read. */
  #items: Map<string, CatalogItem> | undefined
  #changes = 0

  /** Each early caller reads for itself: a Worker's request must not wait for another's I/O. */
  async items(): Promise<Map<string, CatalogItem>> {
    if (this.#items) return this.#items
    const lines = (await readEntry(KEY))?.split('\n') ?? []
    const heads = lines.map(readHead).filter((head) => typeof head !== 'string')
    this.#items ??= new Map(
      heads.map((head) => [head.summary.id, { summary: head.summary, bytes: Object(head).bytes }]),
    )
    return this.#items
  }

  /** Writes of two requests may arrive in either order, so one that was overtaken is repeated. */
  async write(): Promise<void> {
    const items = await this.items()
    this.#changes++
    for (let written = 0; written !== this.#changes; ) {
      written = this.#changes
      const lines = [...items.values()].map((item, sequence) =>
        JSON.stringify({ version: FORMAT_VERSION, sequence, ...item }),
      )
      await writeEntry(KEY, lines.join('\n'))
    }
  }
}
