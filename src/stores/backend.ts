import type { Profile, ProfileChange } from '../profiler/profile.ts'
import type { RecordHead } from './record.ts'
import type { EncodedRecord } from './record-encoder.ts'

/** A subscription to the changes that other processes make. */
export interface Feed {
  /** Resolves once it is listening, or has failed to and will try again. */
  ready: Promise<void>
  stop(): void
}

/** Storage that outlives the process: a folder, or Redis. Any method may reject. */
export interface Backend {
  /** The most that `write` takes at once, unless a single record is larger. */
  readonly batchBytes: number
  /** How long another process may need to write a profile whose response it has sent. */
  readonly lagMs: number
  /** It stores each record's `parts` too, and gives whole profiles. */
  readonly takesAbridged?: boolean
  /** `isLast` is false while more batches follow at once. */
  write(records: EncodedRecord[], isLast?: boolean): Promise<void>
  /** For the last moment of the process, when nothing asynchronous runs any more. */
  writeAtExit?(records: EncodedRecord[]): void
  get(id: string): Promise<Profile | undefined>
  /** In any order, with `summary.pinned` set. */
  heads(): Promise<RecordHead[]>
  pin(id: string, pinned: boolean): Promise<boolean>
  clear(): Promise<void>
  follow(listener: (change: ProfileChange) => void): Feed
  close?(): void
}
