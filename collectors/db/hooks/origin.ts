import { AsyncLocalStorage } from 'node:async_hooks'
import type { CallSite } from '../../../src/authoring.ts'
import type { Callee, QueryLog } from '../record/query-log.ts'
import type { Method, Patches } from './patches.ts'

/** A line that was on the stack when the user asked for a statement, and no longer is. */
export interface Origin {
  /** Absent once it is used up. */
  log: QueryLog | undefined
  site: CallSite | undefined
}

/** It costs nothing until an ORM runs a statement. */
const origins = new AsyncLocalStorage<Origin>()
let handedOver: Origin | undefined
let foreignSite: CallSite | undefined

/** The user's line for a statement that reaches the hook `callee` now. */
export function siteOf(log: QueryLog, callee: Callee): CallSite | undefined {
  if (handedOver?.log === log) {
    handedOver.log = undefined
    return handedOver.site
  }
  const origin = origins.getStore()
  if (origin?.log === log) return origin.site
  const site = log.site(callee)
  return site === foreignSite ? undefined : site
}

/** Gives the first statement that `work` starts, synchronously, a line taken earlier. */
export function handOver<T>(origin: Origin, work: () => T): T {
  const outer = handedOver
  handedOver = origin
  try {
    return work()
  } finally {
    handedOver = outer
  }
}

/** Runs `work` above a line of the user's that has nothing to do with it. */
export function disowning<T>(site: CallSite | undefined, work: () => T): T {
  const outer = foreignSite
  foreignSite = site
  try {
    return work()
  } finally {
    foreignSite = outer
  }
}

function runFrom(origin: Origin, work: () => PromiseLike<unknown>): PromiseLike<unknown> {
  // A socket opened on the way keeps this context for good.
  return origins.run(origin, work).then(
    (result) => {
      origin.log = undefined
      return result
    },
    (thrown) => {
      origin.log = undefined
      throw thrown
    },
  )
}

/** For a method that the user calls, and that reaches the driver only after an `await`. */
export function hookAsyncEntry(patches: Patches, prototype: unknown, name: string): void {
  patches.method(prototype, name, (original) => {
    return function entry(this: unknown, ...args) {
      const log = patches.log()
      if (!log?.settings.callSites) return original.apply(this, args)
      return runFrom({ log, site: siteOf(log, entry) }, () => original.apply(this, args))
    }
  })
}

/**
 * For a builder that runs when it is awaited. `await` calls `then` later, from an empty stack, but
 * it reads `then` at once, on the user's line.
 */
export function hookThenable(patches: Patches, prototype: unknown): void {
  patches.reading(prototype, 'then', (original) => {
    return function readThen(): Method {
      const log = patches.log()
      if (!log?.settings.callSites) return original
      const site = siteOf(log, readThen)
      return function then(this: unknown, ...handlers) {
        // The handlers are the user's code, so they are attached outside the origin.
        return runFrom({ log, site }, () => original.call(this)).then(...handlers)
      }
    }
  })
}

export function forgetOrigins(): void {
  origins.disable()
}
