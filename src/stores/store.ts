import type { Profile, ProfileChange, ProfileSummary } from '../profiler/profile.ts'

/** Where profiles are kept. A store bounds its own size, dropping the oldest unpinned first. */
export interface Store {
  /**
   * Adds a profile, or replaces the one with its id and keeps its pin. `get` and `list` see it
   * as soon as this has been called. `bytes` estimates its size as JSON.
   */
  save(profile: Profile, bytes: number): void | Promise<void>
  get(id: string): Promise<Profile | undefined>
  /** Newest first. */
  list(): Promise<ProfileSummary[]>
  /** Resolves to false if there is no such profile. */
  pin(id: string, pinned: boolean): Promise<boolean>
  /** Removes all that are not pinned. */
  clear(): Promise<void>
  /** Reports changes made by other processes, until the returned function is called. */
  subscribe?(listener: (change: ProfileChange) => void): () => void
  /** Resolves once all that was saved would outlive the process, or writing it has failed. */
  flush?(): Promise<void>
  close?(): Promise<void>
}
