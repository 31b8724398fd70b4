import type { ResponseParts } from '../types.ts'

let knownKey: symbol | undefined

/**
 * @hono/node-server replaces `Response` with a light class that keeps its parts under a private
 * symbol, and writes those straight to the socket. Reading `body` would drop that fast path. This
 * gives the parts, or `undefined` for any other response, which is then read in the standard way.
 */
export function lightParts(response: Response): ResponseParts | undefined {
  const holder = response as unknown as Record<symbol, unknown>
  let parts = knownKey && holder[knownKey]
  if (!parts) {
    const key = Object.getOwnPropertySymbols(response).find(
      ({ description }) => description === 'cache',
    )
    if (!key) return undefined
    knownKey = key
    parts = holder[key]
  }
  return Array.isArray(parts) && parts.length === 3 && typeof parts[0] === 'number'
    ? (parts as ResponseParts)
    : undefined
}
