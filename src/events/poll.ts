const POLL_MS = 5

/** Resolves once `isDone` says so, or after `timeoutMs`. It waits only on timers of its own. */
export async function poll(isDone: () => boolean, timeoutMs: number): Promise<void> {
  for (let waitedMs = 0; waitedMs < timeoutMs && !isDone(); waitedMs += POLL_MS) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS))
  }
}
