import { base, nativeFetch } from './api.ts'

/** A worker stores a reply some time after it has passed it on. */
const SWEEP_DELAY_MS = 500

let sweep: ReturnType<typeof setTimeout> | undefined

async function forEachCache(visit: (cache: Cache) => Promise<unknown>): Promise<void> {
  try {
    for (const name of await caches.keys()) await visit(await caches.open(name))
  } catch {
    // Where the page may not use the caches, its worker may not either.
  }
}

/**
 * Removes our responses from a cache: profiles are private, and a cached script would outlive an
 * upgrade.
 */
async function removeOurs(cache: Cache): Promise<void> {
  for (const request of await cache.keys()) {
    if (request.url.startsWith(base)) await cache.delete(request)
  }
}

/** A GET that bypasses the service worker's caches, even if the worker ignores query strings. */
export async function getFresh(address: string): Promise<Response> {
  const url = new URL(address)
  url.searchParams.set('fresh', `${Math.random()}`)
  await forEachCache((cache) => cache.delete(url, { ignoreSearch: true }))
  const response = await nativeFetch(url)
  clearTimeout(sweep)
  sweep = setTimeout(() => forEachCache(removeOurs), SWEEP_DELAY_MS)
  return response
}
