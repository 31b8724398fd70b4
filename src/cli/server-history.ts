import type { Profile, ProfileSummary } from '../profiler/profile.ts'
import type { Settings } from '../server/settings.ts'
import type { History } from './app.ts'
import { send } from './http.ts'

/** Lantern in a running app: the address of its own routes, and what it says of itself. */
export interface Server {
  base: string
  settings: Settings
}

async function getJson<Reply>(
  url: string,
  waitMs: number,
  init?: RequestInit,
): Promise<Reply | undefined> {
  const response = await send(url, waitMs, init)
  const reply = await response.json().catch(() => undefined)
  return response.ok ? (reply as Reply) : undefined
}

const withoutEndSlash = (url: URL): string => url.origin + url.pathname.replace(/\/+$/, '')

/** `url` is the app's address, or that of Lantern's own routes. */
export async function findServer(
  url: URL,
  waitMs: number,
  init?: RequestInit,
): Promise<Server | undefined> {
  const given = withoutEndSlash(url)
  for (const base of given === url.origin ? [`${given}/_lantern`] : [given, `${given}/_lantern`]) {
    const settings = await getJson<Settings | null>(`${base}/api/settings`, waitMs, init)
    if (typeof settings?.root === 'string' && typeof settings.cursor === 'string') {
      return { base, settings }
    }
  }
  return undefined
}

/** The history of a running server. */
export async function serverHistory(url: URL, waitMs: number): Promise<History> {
  const server = await findServer(url, waitMs)
  if (!server) {
    throw new Error(
      `Lantern does not answer at ${withoutEndSlash(url)}. Check that it is mounted and on. If its path is not /_lantern, end --url with that path.`,
    )
  }
  const { base, settings } = server
  return {
    root: settings.root,
    get: (id) => getJson<Profile>(`${base}/api/profiles/${encodeURIComponent(id)}`, waitMs),
    async list() {
      const reply = await getJson<{ profiles: ProfileSummary[] }>(
        `${base}/api/profiles?limit=1000`,
        waitMs,
      )
      if (!reply) throw new Error(`Lantern at ${base} could not list its profiles.`)
      return reply.profiles
    },
  }
}
