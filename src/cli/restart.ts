// Whether the running app has the user's latest edit. If an edit does not load, a hot reloader
// keeps the old code serving, and every request would seem unchanged.
import { statSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Profile } from '../profiler/profile.ts'
import type { App } from './app.ts'
import { NoAnswer, RETRY_MS } from './http.ts'

export interface AppStart {
  /** On the server's clock, as are the times of its profiles. */
  startedAt: number
  /** The latest source file that was saved after that. */
  staleFile?: string
}

/** The user's files among the call sites, anywhere in `value`. */
function sourceFiles(value: unknown, files = new Set<string>()): Set<string> {
  if (typeof value !== 'object' || value === null) return files
  const { file, line } = value as Record<string, unknown>
  const isSite = typeof file === 'string' && typeof line === 'number'
  if (isSite && isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file)) files.add(file)
  for (const part of Object.values(value)) sourceFiles(part, files)
  return files
}

/** 0 for a file that is not on this machine, or whose date is in the future. */
function savedAt(file: string): number {
  try {
    const time = Math.floor(statSync(file).mtimeMs)
    return time > Date.now() ? 0 : time
  } catch {
    return 0
  }
}

/**
 * Waits until the app is newer than the files that `profiles` name, or until their last edit is
 * too old for a restart to be under way. It gives `undefined` if the app does not tell its start.
 */
export async function awaitRestart(app: App, profiles: Profile[]): Promise<AppStart | undefined> {
  const [latest] = [...sourceFiles(profiles)]
    .map((file) => ({ file, time: savedAt(file) }))
    .sort((a, b) => b.time - a.time)
  const deadline = (latest?.time ?? 0) + app.waitMs
  // Should the app record this request, it must not pass for one of the user's.
  const headers = { 'x-lantern-replay': profiles[0]?.id ?? '' }
  for (; ; await sleep(RETRY_MS)) {
    try {
      const settings = await app.settings({ headers })
      if (!settings) return undefined
      const { startedAt, now } = settings
      // Ages are compared, since the clock of a container may differ from ours.
      if (!latest || now - startedAt <= Date.now() - latest.time) return { startedAt }
      if (Date.now() > deadline) return { startedAt, staleFile: latest.file }
    } catch (fault) {
      // The old process may be ended while it is being asked.
      if (!(fault instanceof NoAnswer)) throw fault
      if (Date.now() > deadline) return undefined
    }
  }
}
