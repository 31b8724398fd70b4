import type { Profile, ProfileSummary } from '../profiler/profile.ts'
import type { Settings } from '../server/settings.ts'
import type { History } from './app.ts'
import { send } from './http.ts'

async function getJson<Reply>(url: string): Promise<Reply | undefined> {
  const response = await send(url)
  const reply = await response.json().catch(() => undefined)
  return response.ok ? (reply as Reply) : undefined
}

/** The history of a running server. `url` is the app's address, or that of Lantern's own routes. */
export async function serverHistory(url: URL): Promise<History> {
  const given = url.origin + url.pathname.replace(/\/+$/, '')
  for (const base of given === url.origin ? [`${given}/_lantern`] : [given, `${given}/_lantern`]) {
    const settings = await getJson<Partial<Settings> | null>(`${base}/api/settings`)
    if (typeof settings?.root !== 'string' || typeof settings.cursor !== 'string') continue
    return {
      root: settings.root,
      get: (id) => getJson<Profile>(`${base}/api/profiles/${encodeURIComponent(id)}`),
      async list() {
        const reply = await getJson<{ profiles: ProfileSummary[] }>(
          `${base}/api/profiles?limit=1000`,
        )
        if (!reply) throw new Error(`Lantern at ${base} could not list its profiles.`)
        return reply.profiles
      },
    }
  }
  throw new Error(
    `Lantern does not answer at ${given}. Check that it is mounted and on. If its path is not /_lantern, end --url with that path.`,
  )
}
