import { keepAlive } from '../../events/keep-alive.ts'

/** What Lantern uses of Node's `Timeout`. Before 2026 a Worker's timers are plain numbers. */
export interface Timer {
  unref(): Timer
  cancel(): void
}

/** A `setTimeout` that still fires once its request has been answered. */
export function startTimer<Args extends unknown[]>(
  work: (...args: Args) => void,
  delayMs = 0,
  ...args: Args
): Timer {
  let isCancelled = false
  let release = (): void => {}
  void keepAlive(
    new Promise<void>((resolve) => {
      release = resolve
    }),
  )
  globalThis.setTimeout(() => {
    try {
      if (!isCancelled) work(...args)
    } finally {
      release()
    }
  }, delayMs)
  const timer = {
    unref: () => timer,
    // Not `clearTimeout`: each request numbers its own timers, and another request may cancel this.
    cancel() {
      isCancelled = true
      release()
    },
  }
  return timer
}
