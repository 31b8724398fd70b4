import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { toHar } from '../../src/report/har.ts'
import { addressOf } from '../client/app-address.ts'
import { api, state } from '../client/index.ts'
import { cachedProfile } from '../client/profile-cache.ts'
import { download, plural } from '../kit/index.ts'

const AT_ONCE = 6

const loadProfile = async (id: string): Promise<Profile> =>
  cachedProfile(id) ?? api<Profile>(`profiles/${id}`)

/** The report on a profile, or on how it differs from the one whose id is `against`. */
export async function reportOn(profile: Profile, against?: string): Promise<string> {
  const { markdownOf } = await import('./markdown.ts')
  return markdownOf(profile, state.settings.root, against ? await loadProfile(against) : undefined)
}

export function saveProfile(profile: Profile): void {
  const words = `${profile.method} ${profile.url.split('?')[0]} ${profile.id}`
  const name = words.replace(/[^a-z\d]+/gi, '-').slice(0, 80)
  download(`lantern-${name}.json`, JSON.stringify(profile))
}

/** Saves what can still be loaded, and then throws if some could not. */
export async function saveHar(summaries: ProfileSummary[]): Promise<void> {
  const queue = summaries.filter(({ kind, pending }) => kind === 'http' && !pending)
  const wanted = queue.length
  if (wanted === 0) throw new Error('The list has no finished HTTP request to export.')
  const profiles: Profile[] = []
  async function work(): Promise<void> {
    for (let next = queue.pop(); next; next = queue.pop()) {
      const profile = await loadProfile(next.id).catch(() => undefined)
      if (!profile) continue
      // A thousand whole profiles could fill the tab's memory.
      const { request, time } = profile.collectors
      profiles.push({
        ...profile,
        entries: [],
        collectors: { request, time } as Profile['collectors'],
      })
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work))
  const har = toHar(profiles, addressOf(''))
  if (profiles.length > 0) download('lantern.har', JSON.stringify(har, null, 2))
  if (profiles.length < wanted) {
    throw new Error(
      `${wanted - profiles.length} of ${plural(wanted, 'request')} could not be loaded for the export.`,
    )
  }
}
