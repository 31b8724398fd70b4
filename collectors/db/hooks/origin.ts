import { AsyncLocalStorage } from 'node:async_hooks'
import type { CallSite } from '../../../src/authoring/index.ts'
import { contain, isSameLine } from '../../../src/authoring/internal.ts'
import type { Method } from '../../patching/patches.ts'
import type { Callee, QueryLog } from '../record/query-log.ts'
import type { DriverPatches } from './driver-patches.ts'
import { type Observer, wrap } from './wrapper.ts'

/**
 * A call site that was saved for later. ORMs and pools reach the driver after an `await` or a
 * callback, when the user's line is no longer on the stack.
 */
export interface Origin {
  /** The request that it belongs to. It is cleared once the site must no longer be used. */
  log: QueryLog | undefined
  site: CallSite | undefined
  /** It is only for statements with no line of the user's on their own stack. */
  isFallback?: boolean
}

/** Node turns a storage on at its first use, so an app without an ORM pays nothing for it. */
const origins = new AsyncLocalStorage<Origin>()
/** Where a query was built, on a runtime that hides where it is awaited. */
export const builtAt = new WeakMap<object, Origin>()
let pendingOrigin: Origin | undefined
let ignoredSite: CallSite | undefined

/** The user's line for a statement that reaches the hook `callee` now. */
export function siteOf(log: QueryLog, callee: Callee): CallSite | undefined {
  if (pendingOrigin?.log === log) {
    pendingOrigin.log = undefined
    return pendingOrigin.site
  }
  const origin = origins.getStore()
  const saved = origin?.log === log ? origin : undefined
  if (saved?.site && !saved.isFallback) return saved.site
  const site = log.site(callee)
  return site && !isSameLine(site, ignoredSite) ? site : saved?.site
}

/** Runs `work`. The statements that it leads to get the saved call site. */
export function runFrom<T>(origin: Origin, work: () => T): T {
  return origins.run(origin, work)
}

/** Runs `work`. The first statement that it starts synchronously gets the saved call site. */
export function withOrigin<T>(origin: Origin, work: () => T): T {
  const outer = pendingOrigin
  pendingOrigin = origin
  try {
    return work()
  } finally {
    pendingOrigin = outer
  }
}

/**
 * Runs `work` without crediting its statements to `site`. pg calls the next waiter from inside
 * `client.release()`, so the line that released the client is on the stack, but sent nothing.
 */
export function ignoringSite<T>(site: CallSite | undefined, work: () => T): T {
  const outer = ignoredSite
  ignoredSite = site
  try {
    return work()
  } finally {
    ignoredSite = outer
  }
}

/** The line that called `callee`, for the statements that the call will lead to. */
function originAt(patches: DriverPatches, callee: Callee): Origin | undefined {
  const log = patches.log()
  return log?.settings.callSites ? { log, site: siteOf(log, callee) } : undefined
}

function runningFrom(origin: Origin): Observer {
  return {
    context: { storage: origins, value: origin },
    // A socket that is opened during the call keeps this context, and later statements use it.
    settled() {
      origin.log = undefined
    },
  }
}

/** For a method that the user calls, and that reaches the driver only after an `await`. */
export function hookAsyncEntry(patches: DriverPatches, prototype: unknown, name: string): void {
  patches.hook(prototype, name, (_self, _args, callee) => {
    const origin = originAt(patches, callee)
    return origin && runningFrom(origin)
  })
}

/**
 * For a builder that runs when it is awaited. `await` calls `then` later, from an empty stack, but
 * it reads `then` at once, on the user's line.
 */
export function hookThenable(patches: DriverPatches, prototype: unknown): void {
  patches.getter(prototype, 'then', (original) => {
    return function readThen(this: object): Method {
      const built = builtAt.get(this)
      const origin = contain('db', () =>
        built && built.log === patches.log() ? built : originAt(patches, readThen),
      )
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
