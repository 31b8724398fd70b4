import { AsyncLocalStorage } from 'node:async_hooks'
import type { CallSite } from '../../../src/authoring/index.ts'
import { contain } from '../../../src/profiler/faults.ts'
import type { Callee, QueryLog } from '../record/query-log.ts'
import type { Method, Patches } from './driver-patches.ts'
import { type Observer, wrap } from './wrapper.ts'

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

/** The line that called `callee`, for the statements that the call will lead to. */
function originAt(patches: Patches, callee: Callee): Origin | undefined {
  const log = patches.log()
  return log?.settings.callSites ? { log, site: siteOf(log, callee) } : undefined
}

function runningFrom(origin: Origin): Observer {
  return {
    context: { storage: origins, value: origin },
    // A socket opened on the way keeps this context for good.
    settled() {
      origin.log = undefined
    },
  }
}

/** For a method that the user calls, and that reaches the driver only after an `await`. */
export function hookAsyncEntry(patches: Patches, prototype: unknown, name: string): void {
  patches.hook(prototype, name, (_self, _args, callee) => {
    const origin = originAt(patches, callee)
    return origin && runningFrom(origin)
  })
}

/**
 * For a builder that runs when it is awaited. `await` calls `then` later, from an empty stack, but
 * it reads `then` at once, on the user's line.
 */
export function hookThenable(patches: Patches, prototype: unknown): void {
  patches.reading(prototype, 'then', (original) => {
    return function readThen(): Method {
      const origin = contain('db', () => originAt(patches, readThen))
      if (!origin) return original
      const start = wrap(original, () => runningFrom({ ...origin }))
      return function then(this: unknown, ...handlers) {
        // The handlers are the user's code, so they are attached outside the origin.
        return start.call(this).then(...handlers)
      }
    }
  })
}

export function forgetOrigins(): void {
  origins.disable()
}
