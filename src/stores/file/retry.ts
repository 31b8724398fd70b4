import { setTimeout as sleep } from 'node:timers/promises'

const DELAYS_MS = [10, 30, 90, 270]

/** Windows refuses a file for a moment while a virus scanner or another process has it open. */
export async function retryWhileBusy<T>(work: () => Promise<T>): Promise<T> {
  for (const delay of DELAYS_MS) {
    try {
      return await work()
    } catch (fault) {
      const { code } = fault as NodeJS.ErrnoException
      if (code !== 'EBUSY' && code !== 'EPERM') throw fault
      await sleep(delay)
    }
  }
  return work()
}
