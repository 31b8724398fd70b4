const CACHE_NAME = 'hono-lantern'
/** A cache's keys are URLs. Nothing is ever sent to this one. */
const ORIGIN = 'https://hono-lantern.invalid/'
const HEADERS = { 'cache-control': `max-age=${30 * 24 * 60 * 60}` }

// Texts in a cache of our own, apart from the app's. It is opened for each use, since a Worker's
// request may not use what another has opened.

export async function readEntry(key: string): Promise<string | undefined> {
  const cache = await caches.open(CACHE_NAME)
  return (await cache.match(ORIGIN + key))?.text()
}

export async function writeEntry(key: string, text: string): Promise<void> {
  const cache = await caches.open(CACHE_NAME)
  await cache.put(ORIGIN + key, new Response(text, { headers: HEADERS }))
}

export async function deleteEntry(key: string): Promise<void> {
  const cache = await caches.open(CACHE_NAME)
  await cache.delete(ORIGIN + key)
}
