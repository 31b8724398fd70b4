/**
 * Settles as `work` does, unless that takes longer than `ms`. Then `onTimeout` decides: what it
 * returns is the result, and what it throws is the rejection. The work itself is not cancelled.
 * With `unref`, the wait does not keep the process alive.
 */
export function withTimeout<Result, Fallback = never>(
  work: Result | PromiseLike<Result>,
  ms: number,
  onTimeout: () => Fallback,
  { unref = false }: { unref?: boolean } = {},
): Promise<Result | Fallback> {
  let timer: ReturnType<typeof setTimeout>
  const timeout = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, ms)
    // Some runtimes give a number, as browsers do.
    if (unref) timer.unref?.()
  })
  return Promise.race([work, timeout.then(onTimeout)]).finally(() => clearTimeout(timer))
}
