import type { Context } from 'hono'
import type { Connection } from '../types.ts'

const PEER_HEADER = 'cf-connecting-ip'

function refusalOf(headers: Headers): string | undefined {
  if (headers.has('cf-ray')) {
    return "it came through Cloudflare's network, and in a Worker Lantern is for local development only"
  }
  // The app may have fetched it from itself, on behalf of a client that was refused.
  return headers.has('cf-worker') ? 'a Worker fetched it, for a client that is unknown' : undefined
}

/**
 * A Worker never sees a socket. The dev server puts the peer's address in a header, and so does
 * Cloudflare's network, which also marks every request with `cf-ray`.
 */
export function connectionOf(c: Context): Connection | undefined {
  const { headers } = c.req.raw
  const peerAddress = headers.get(PEER_HEADER) ?? undefined
  const refusal = refusalOf(headers)
  if (peerAddress === undefined && !refusal) return undefined
  // A request from the network starts with an empty async context, so one that is handled inside
  // another was always sent by it.
  return { peerAddress, peerHeader: PEER_HEADER, refusal, isSameRequest: () => true }
}
