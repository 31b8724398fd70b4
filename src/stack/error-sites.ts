import type { CallSite } from '../profiler/profile.ts'
import { callersOf } from './callers.ts'

// An error that is made as a socket's reply is read has none of the user's frames.

const MAX_CAUSES = 5
const sites = new WeakMap<object, CallSite>()

/** Remembers the line that asked for the work that threw. The error is left as it is. */
export function noteErrorSite(thrown: unknown, site: CallSite | undefined): void {
  if (site && typeof thrown === 'object' && thrown !== null) sites.set(thrown, site)
}

/** The line noted for an error or for one of its causes, and then that line's callers. */
export function errorSites(thrown: unknown): CallSite[] {
  let error = thrown
  for (let depth = 0; depth <= MAX_CAUSES && error instanceof Error; depth++) {
    const site = sites.get(error)
    if (site) return [site, ...callersOf(site)]
    error = Object.getOwnPropertyDescriptor(error, 'cause')?.value
  }
  return []
}
