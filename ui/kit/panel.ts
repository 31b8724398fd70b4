import type { Profile } from '../../src/profiler/profile.ts'
import type { Json, Snapshot } from '../../src/snapshot/types.ts'

export type Status = 'ok' | 'warn' | 'error'

/** What a built-in panel gets. `Data` is what its collector's `collect` returns. */
export interface PanelProps<Data> {
  data: Snapshot<Data>
  profile: Profile
  /** Runs one of the collector's actions. It rejects with the server's message. */
  action: <Result = Json>(name: string, input?: unknown) => Promise<Result>
  /** Loads the profile again. A change on the server does so too. */
  refresh: () => void
  /**
   * Sends the request again, asking first where that is not safe, and opens the comparison. With
   * `cpu`, it records a CPU profile and opens that instead. Absent where there can be no replay.
   */
  replay?: ((options?: { cpu?: boolean }) => void) | undefined
  /** Switches to another collector's panel, or to another profile. */
  open: (target: { panel?: string; id?: string }) => void
  /** The profile was opened from a file, so the server knows nothing of it. */
  imported: boolean
}
