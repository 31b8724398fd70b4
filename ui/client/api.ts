/** Lantern's base URL, with a trailing slash. Every script is served from `assets/` below it. */
export const base = new URL('..', import.meta.url).href

// Taken at the start, so that a page which wraps `fetch` later does not see our requests.
export const nativeFetch = fetch.bind(globalThis)

/** A service worker that answers from its cache first would show an old list as the present one. */
async function get(url: string): Promise<Response> {
  if (!navigator.serviceWorker?.controller) return nativeFetch(url)
  return (await import('./service-worker.ts')).getFresh(url)
}

/** Calls the JSON API, with a POST if there is a body. It rejects with the server's message. */
export async function api<Reply>(path: string, body?: unknown): Promise<Reply> {
  const url = `${base}api/${path}`
  const headers = { 'content-type': 'application/json' }
  const sent =
    body === undefined
      ? get(url)
      : nativeFetch(url, { method: 'POST', headers, body: JSON.stringify(body) })
  const response = await sent.catch(() => {
    throw new Error('The server cannot be reached.')
  })
  const reply = await response.json().catch(() => undefined)
  if (response.ok && reply) return reply
  throw new Error(reply?.error ?? `The server answered ${response.status}.`)
}
