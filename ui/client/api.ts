/** The tool's own address, with a closing slash. Every script is served from its `assets/`. */
export const base = new URL('..', import.meta.url).href

// Taken at the start, so that a page which wraps `fetch` later does not see our requests.
export const send = fetch.bind(globalThis)

/** Calls the JSON API, with a POST if there is a body. It rejects with the server's message. */
export async function api<Reply>(path: string, body?: unknown): Promise<Reply> {
  const response = await send(
    `${base}api/${path}`,
    body === undefined
      ? {}
      : {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(body),
        },
  ).catch(() => {
    throw new Error('The server cannot be reached.')
  })
  const reply = await response.json().catch(() => undefined)
  if (response.ok && reply) return reply
  throw new Error(reply?.error ?? `The server answered ${response.status}.`)
}
