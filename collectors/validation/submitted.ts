import type { Context } from 'hono'
import { getCookie } from 'hono/cookie'

/** A name that is given once has its value, and one given several times a list. */
function grouped(pairs: Iterable<[string, unknown]>): object {
  const lists = new Map<string, unknown[]>()
  for (const [name, value] of pairs) {
    const list = lists.get(name)
    if (list) list.push(value)
    else lists.set(name, [value])
  }
  const isList = (name: string, list: unknown[]): boolean => list.length > 1 || name.endsWith('[]')
  return Object.fromEntries(
    [...lists].map(([name, all]) => [name, isList(name, all) ? all : all[0]]),
  )
}

/**
 * What a validator of this target was handed, for one whose schema could not be watched. A body is
 * taken only from Hono's cache, so nothing is read that the app did not read.
 */
export async function submittedTo(target: string, c: Context, params: object) {
  const { text, formData } = c.req.bodyCache
  try {
    switch (target) {
      case 'json':
        return text || c.req.bodyCache.arrayBuffer ? await c.req.json<unknown>() : {}
      case 'form':
        return formData ? grouped(await formData) : {}
      case 'query':
        return grouped(new URL(c.req.url).searchParams)
      case 'param':
        return params
      case 'header':
        return c.req.header()
      case 'cookie':
        return getCookie(c)
    }
  } catch {
    // The body was unreadable, which the validator's own error says.
  }
  return {}
}
