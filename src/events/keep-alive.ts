type WaitUntil = (work: Promise<unknown>) => void

/** Not imported, since only a Worker's bundler knows the module. */
const workers = globalThis.process?.getBuiltinModule?.('cloudflare:workers') as
  | { waitUntil?: WaitUntil }
  | undefined

/**
 * A Worker drops a request's timers and I/O once it has answered, unless it is told to wait for
 * them. Elsewhere this does nothing. A failure of `work` is left to the caller.
 */
export function keepAlive<Result>(work: Promise<Result>): Promise<Result> {
  workers?.waitUntil?.(work.catch(() => {}))
  return work
}
