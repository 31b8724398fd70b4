import { nativeFetch } from './api.ts'
import { state } from './state.ts'

/**
 * Sends a request to the app from this page, with the browser's cookies. `path` is as the app sees
 * it, like a profile's `url`; a proxy's prefix is added. It never leaves this origin.
 */
export async function appFetch(path: string, init?: RequestInit): Promise<Response> {
  if (!path.startsWith('/')) throw new Error(`"${path}" is not a path of this app.`)
  // Joined as text: resolved as a reference, `//host/` would name another site.
  const url = location.origin + state.settings.prefix + path
  return nativeFetch(url, { cache: 'no-store', ...init, mode: 'same-origin' })
}
