import { AsyncLocalStorage } from 'node:async_hooks'
import { processWide } from '../events/process-wide.ts'
import type { Recording } from './recording.ts'

// Node installs no async hook until the first `run`, so a disabled Lantern costs nothing here.
const storage = processWide('recordings', () => new AsyncLocalStorage<Recording | undefined>())

export function currentRecording(): Recording | undefined {
  const recording = storage.getStore()
  return recording?.closed ? undefined : recording
}

/** Runs `work`, and all that it starts, as part of `recording`, or of none. */
export function withRecording<T>(recording: Recording | undefined, work: () => T): T {
  return storage.getStore() === recording ? work() : storage.run(recording, work)
}

/** Runs `work` so that what it does, and all that it starts, lands in no profile. */
export function outsideRecording<T>(work: () => T): T {
  return withRecording(undefined, work)
}
