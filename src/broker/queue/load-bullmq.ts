import type { Queue, Worker } from 'bullmq'

// Imported by variable, so that a bundler does not fail on an app that has neither package.
const PACKAGES = ['bullmq', 'ioredis']

export interface BullMQ {
  Queue: typeof Queue
  Worker: typeof Worker
}

/** BullMQ leaves ioredis to the user to install, and would only say so when it connects. */
export async function loadBullMQ(): Promise<BullMQ> {
  try {
    const [bullmq] = await Promise.all(
      PACKAGES.map((name) => import(/* @vite-ignore */ /* webpackIgnore: true */ name)),
    )
    return bullmq
  } catch (cause) {
    if (!`${(cause as NodeJS.ErrnoException).code}`.endsWith('MODULE_NOT_FOUND')) throw cause
    throw new Error('bullQueue() needs two more packages. Run "npm install bullmq ioredis".', {
      cause,
    })
  }
}
