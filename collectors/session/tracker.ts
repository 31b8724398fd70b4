import type { Context } from 'hono'
import type { Scope } from '../../src/authoring/index.ts'
import { type SessionSnapshot, snapshotOf } from './changes.ts'
import type { SessionPosition } from './edit-route.ts'
import type { EditInterceptor } from './editor.ts'
import type { Contents, Reading, SessionSource, SourceFinder } from './source.ts'

const NOTHING: Contents = { data: {}, flash: {} }

/** How a request left its session. */
export interface FinalState {
  status: 'active' | 'unloaded' | 'destroyed'
  snapshot: SessionSnapshot
}

/** Follows the session through one request. */
export class SessionTracker implements SessionPosition {
  source: SessionSource | undefined
  step: number | undefined
  readonly early: boolean
  /** Unknown if the session was first seen when the request had ended. */
  before: SessionSnapshot | undefined
  interceptor: EditInterceptor | undefined
  #final: FinalState | undefined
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
  end(): FinalState | undefined {
    if (this.#fault) throw this.#fault.thrown
    this.source ??= this.#find(this.#c)
    if (this.#final || !this.source) return this.#final
    const reading = this.#read(this.source)
    const isActive = typeof reading === 'object'
    this.#final = {
      status: isActive ? 'active' : reading,
      snapshot: snapshotOf(isActive ? reading : NOTHING, this.#scope),
    }
    return this.#final
  }

  #look(): void {
    this.#guarded(() => {
      this.source = this.#find(this.#c)
      const reading = this.source && this.#read(this.source)
      if (typeof reading === 'object') this.#keep(reading)
      this.source?.watch?.((contents) => this.#guarded(() => this.#keep(contents)))
    })
  }

  #read(source: SessionSource): Reading {
    const id = source.id?.()
    if (typeof id === 'string') this.#scope.addSecret(id)
    return source.read()
  }

  #keep(contents: Contents): void {
    this.before ??= snapshotOf(contents, this.#scope)
  }

  /** Keeps a fault for `end` to throw. Here it would reach the app, or let an edit run a handler. */
  #guarded(work: () => void): void {
    try {
      work()
    } catch (thrown) {
      this.#fault ??= { thrown }
    }
  }
}
