import { nodeModule } from '../../events/node-module.ts'
import type { History } from '../../profiler/history.ts'
import type { ProfileChange } from '../../profiler/profile.ts'

const MAX_CHANGES = 500

/** The latest changes, for browsers that poll. It keeps none until one has asked for a cursor. */
export class ChangeLog {
  readonly #history: History
  readonly #epoch = nodeModule('crypto').randomUUID().slice(0, 8)
  readonly #changes: ProfileChange[] = []
  #count = 0
  #watching = false

  constructor(history: History) {
    this.#history = history
  }

  cursor(): string {
    if (!this.#watching) {
      this.#watching = true
      this.#history.watch((change) => {
        this.#count++
        if (this.#changes.push(change) > MAX_CHANGES) this.#changes.shift()
      })
    }
    return `${this.#epoch}.${this.#count}`
  }

  since(cursor = ''): { changes: ProfileChange[]; cursor: string; missed: boolean } {
    const [epoch, count] = cursor.split('.')
    const behind = this.#count - Number(count)
    const missed = epoch !== this.#epoch || !(behind >= 0 && behind <= this.#changes.length)
    const changes = missed ? [] : this.#changes.slice(this.#changes.length - behind)
    return { changes, cursor: this.cursor(), missed }
  }
}
