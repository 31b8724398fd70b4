import type { Context } from 'hono'
import type { Scope } from '../../src/authoring/index.ts'
import { type Still, takeStill } from './changes.ts'
import type { Sighting } from './edit-route.ts'
import type { Errand } from './editor.ts'
import type { Contents, SessionSource, SourceFinder } from './source.ts'

const NOTHING: Contents = { data: {}, flash: {} }

/** How a request left its session. */
export interface Ending {
  status: 'active' | 'unloaded' | 'destroyed'
  still: Still
}

/** Follows the session through one request. */
export class SessionTracker implements Sighting {
  source: SessionSource | undefined
  step: number | undefined
  readonly early: boolean
  /** Unknown if the session was first seen when the request had ended. */
  before: Still | undefined
  errand: Errand | undefined
  #ending: Ending | undefined
  #fault: { thrown: unknown } | undefined
  readonly #c: Context
  readonly #scope: Scope
  readonly #find: SourceFinder

  constructor(c: Context, scope: Scope, find: SourceFinder) {
    this.#c = c
    this.#scope = scope
    this.#find = find
    this.#look()
    this.early = this.source !== undefined
  }

  beforeStep(index: number): void {
    if (!this.source) this.#look()
    if (this.source) this.step ??= index
  }

  /** Only the first call reads: a memory store hands the same object to the next request. */
  end(): Ending | undefined {
    if (this.#fault) throw this.#fault.thrown
    this.source ??= this.#find(this.#c)
    if (this.#ending || !this.source) return this.#ending
    const reading = this.source.read()
    const isActive = typeof reading === 'object'
    this.#ending = {
      status: isActive ? 'active' : reading,
      still: takeStill(isActive ? reading : NOTHING, this.#scope),
    }
    return this.#ending
  }

  #look(): void {
    this.#guarded(() => {
      this.source = this.#find(this.#c)
      const reading = this.source?.read()
      if (typeof reading === 'object') this.#keep(reading)
      this.source?.watch?.((contents) => this.#guarded(() => this.#keep(contents)))
    })
  }

  #keep(contents: Contents): void {
    this.before ??= takeStill(contents, this.#scope)
  }

  /** A fault waits for `end`: thrown now, it would reach the app or let an edit run its handler. */
  #guarded(work: () => void): void {
    try {
      work()
    } catch (thrown) {
      this.#fault ??= { thrown }
    }
  }
}
