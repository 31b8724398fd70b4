import { processWide } from '../events/process-wide.ts'
import { type FetchRequest, observeFetch } from './fetch-hook.ts'
import { senderOf, tagClientSockets } from './node/client-sockets.ts'
import type { SenderTag } from './types.ts'

// Bun and Deno do not show the sockets of `fetch`, and a header of ours would change what the app
// sends. So a request that comes in is compared with the calls that are waiting for an answer.

const waiting = processWide('fetch-senders', () => new Map<FetchRequest, SenderTag>())

/** Tags what `fetch` and `node:http` send. Returns the function that stops it. */
export function tagFetches(currentTag: () => SenderTag | undefined): () => void {
  const untagSockets = tagClientSockets(currentTag)
  const unobserve = observeFetch((request) => {
    const tag = currentTag()
    if (!tag) return undefined
    waiting.set(request, tag)
    return () => void waiting.delete(request)
  })
  return () => {
    unobserve()
    untagSockets()
  }
}

/** The tag of the call that made this request. In doubt, a refused sender's is given. */
export function fetchSenderOf(request: Request, remotePort?: number): SenderTag | undefined {
  let admitted: SenderTag | undefined
  for (const [{ method, url, headers }, tag] of waiting) {
    const isSame = method === request.method && url === request.url
    // A redirect changes the URL and maybe the method, but not the User-Agent.
    const agent = headers.get('user-agent') ?? navigator.userAgent
    const mayBeSame = agent === (request.headers.get('user-agent') ?? '')
    if (!tag.admitted && (isSame || mayBeSame)) return tag
    if (isSame) admitted ??= tag
  }
  return (remotePort ? senderOf({ remotePort }) : undefined) ?? admitted
}
