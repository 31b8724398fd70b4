import { nativeFetch } from './api.ts'
import { addressOf } from './app-address.ts'
import { state } from './state.ts'

/**
 * Sends a request to the app from this page, with the browser's cookies. `path` is as the app sees
 * it, like a profile's `url`. It goes to the app's origin or the page's, and nowhere else.
 */
export async function appFetch(path: string, init?: RequestInit): Promise<Response> {
  if (!path.startsWith('/')) throw new Error(`"${path}" is not a path of this app.`)
  const url = addressOf(path)
  const { origin } = new URL(url)
  const response = await (origin === location.origin
    ? nativeFetch(url, { cache: 'no-store', ...init, mode: 'same-origin' })
    : fetchAcrossOrigins(url, init).catch(() => {
        throw new Error(
          `The browser got no answer that it may read from ${origin}. If the server is up, mount lantern() before cors(), so that it can admit the toolbar's request.`,
        )
      }))
  state.sentByToolbar.add(response.headers.get('x-lantern-profile'))
  return response
}

function fetchAcrossOrigins(url: string, init?: RequestInit): Promise<Response> {
  const credentials = init?.credentials === 'omit' ? 'omit' : 'include'
  return nativeFetch(url, { cache: 'no-store', ...init, credentials, redirect: 'manual' })
}
