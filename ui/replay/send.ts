import type { ProfileSummary } from '../../src/profiler/profile.ts'
import { appFetch } from '../client/app-fetch.ts'
import { reconnect } from '../client/feed.ts'
import { api } from '../client/index.ts'
import type { ReplayRequest } from './request.ts'

/** An event stream never ends, and its profile is complete only once the client has left. */
const MAX_BODY_MS = 10_000
const LOOKUPS = 20

async function replaysOf(id: string): Promise<string[]> {
  const { profiles } = await api<{ profiles: ProfileSummary[] }>('profiles?limit=200')
  return profiles.filter(({ replayOf }) => replayOf === id).map((summary) => summary.id)
}

/** Sends the request again, and gives the id of its new profile. */
export async function sendReplay(
  id: string,
  request: ReplayRequest,
  { cpu = false, signal = null }: { cpu?: boolean; signal?: AbortSignal | null },
): Promise<string> {
  const earlier = await replaysOf(id)
  reconnect()
  const { method, path, headers, body, credentials } = request
  headers.set('x-lantern-replay', id)
  if (cpu) headers.set('x-lantern-cpu', '1')
  // A redirect is not followed: that would be a second request, and may lead to another site.
  const response = await appFetch(path, {
    method,
    headers,
    body,
    credentials,
    signal,
    redirect: 'manual',
  })
  await response.body
    ?.pipeTo(new WritableStream(), { signal: AbortSignal.timeout(MAX_BODY_MS) })
    .catch(() => {})

  // The browser hides the headers of a redirect.
  let found = response.headers.get('x-lantern-profile') ?? undefined
  for (let lookup = 0; !found && lookup < LOOKUPS; lookup++) {
    await new Promise((resolve) => setTimeout(resolve, lookup * 20))
    found = (await replaysOf(id)).find((each) => !earlier.includes(each))
  }
  if (found) return found
  throw new Error('The request was sent, but not profiled. Check the "match" and "allow" options.')
}
