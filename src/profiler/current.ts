import { AsyncLocalStorage } from 'node:async_hooks'
import { processWide } from './process-wide.ts'
import type { Recording } from './recording.ts'

// It installs no async hook until the first `run`, so a disabled Lantern costs nothing here.
const storage = processWide('recordings', () => new AsyncLocalStorage<Recording | undefined>())

export function currentRecording(): Recording | undefined {
  const recording = storage.getStore()
  return recording?.closed ? undefined : recording
}

/** Runs `work`, and all that it starts, as part of `recording`, or of none. */
export function within<T>(recording: Recording | undefined, work: () => T): T {
  return storage.getStore() === recording ? work() : storage.run(recording, work)
}
