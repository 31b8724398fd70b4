// The build for Workers turns this path into workerd/index.ts. A Worker cannot even load the other
// runtimes' code, so it is chosen that early.
import { runtime as chosen } from './detect.ts'
import type { LoadedScript, Runtime } from './types.ts'

export { type FetchListener, type FetchOutcome, observedFetch, observeFetch } from './fetch-hook.ts'
export type * from './types.ts'

/** The runtime that this process runs on. Other folders reach it only through this object. */
export const runtime: Runtime = chosen

/** Every script that is loaded, or none if that cannot be known. It is slow, so ask rarely. */
export function loadedScripts(): LoadedScript[] {
  return 'unavailable' in runtime.inspector ? [] : runtime.inspector.loadedScripts()
}

/** Ask before touching a file that is not Lantern's own: Deno would stop the app at a prompt. */
export const mayRead = (path: string): boolean => runtime.mayRead?.(path) ?? true
