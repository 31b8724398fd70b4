import { AsyncLocalStorage } from 'node:async_hooks'
import type { CallSite, Scope } from '../../src/authoring/index.ts'
import { contain, currentRecording, processWide } from '../../src/authoring/internal.ts'

// A client sends its request some turns after the app has called it, and a stream's from a task of
// its own. By then the user's line is on no stack, so it is noted early and kept in the async context.

export class Caller {
  readonly site: CallSite
  /** It has had its final answer, so a later call in the same context is another line's. */
  isSpent = false
  readonly #scopeId: string
  readonly #userAgent: RegExp

  constructor(scope: Scope, site: CallSite, userAgent: RegExp) {
    this.site = site
    this.#scopeId = scope.id
    this.#userAgent = userAgent
  }

  /** Whether a call with this User-Agent, in this request, can be the one that the line asked for. */
  isOf(scope: Scope, userAgent: string): boolean {
    return scope.id === this.#scopeId && this.#userAgent.test(userAgent)
  }
}

export const callers = processWide('ai-callers', () => new AsyncLocalStorage<Caller | undefined>())

export function currentCaller(): Caller | undefined {
  const caller = callers.getStore()
  return caller?.isSpent ? undefined : caller
}

/** The user's line on the stack, as the caller of a client that sends this User-Agent. */
export function callerHere(userAgent: RegExp): Caller | undefined {
  return contain('ai', () => {
    const scope = currentRecording()
    const site = scope?.callSite()
    return scope && site && new Caller(scope, site, userAgent)
  })
}
