import type { Profile } from '../profiler/profile.ts'

/** Between this many ids and twice as many are remembered. */
const GENERATION_SIZE = 2000

const newGeneration = () => ({ ids: new Set<string>(), lastEnd: 0 })

/** Tells a profile's first save from its updates, even once the profile has been evicted. */
export class SavedIds {
  #recent = newGeneration()
  #older = newGeneration()
  /** When the last forgotten profile ended. A profile that ended earlier must be an update. */
  #forgottenEnd = 0

  /** Notes a save, and says whether it is an update. */
  add({ id, startedAt, durationMs }: Profile): boolean {
    if (this.#recent.ids.has(id) || this.#older.ids.has(id)) return true
    const end = startedAt + durationMs
    // If the clock has been set back, end times cannot be compared.
    if (end < this.#forgottenEnd && this.#forgottenEnd <= Date.now()) return true
    if (this.#recent.ids.size >= GENERATION_SIZE) {
      this.#forgottenEnd = this.#older.lastEnd
      this.#older = this.#recent
      this.#recent = newGeneration()
    }
    this.#recent.ids.add(id)
    this.#recent.lastEnd = end
    return false
  }
}
