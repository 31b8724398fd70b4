import { options } from 'preact'
import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { state } from './index.ts'

const MAX_RECENT = 20

/** The server's ids have no `~`, so a file can never pass for one of its profiles. */
export const isImported = (id: string): boolean => id.startsWith('~')

const files = new Map<string, Profile>()
/** Recently viewed profiles. They can still be compared after a restart empties the store. */
const recent = new Map<string, Profile>()

const summaryOf = (profile: Profile): ProfileSummary => ({ ...profile, level: 'ok', pinned: false })

/** An imported file is untrusted: this drops any `javascript:` or `data:` link that is rendered. */
function refuseScriptLinks(): void {
  const next = options.vnode
  options.vnode = (node) => {
    const props = node.props as { href?: unknown }
    const href = `${props.href}`
    if (URL.canParse(href) && /^(javascript|data):/.test(new URL(href).protocol))
      props.href = undefined
    next?.(node)
  }
}

/** Adds a profile that was read from a file, and returns the id that it has in this tab. */
export function addFile(profile: Profile): string {
  if (files.size === 0) refuseScriptLinks()
  const id = `~${files.size + 1}`
  files.set(id, { ...profile, id, parentId: null, replayOf: null, pending: false })
  return id
}

export const fileSummaries = (): ProfileSummary[] => [...files.values()].map(summaryOf).reverse()

/** Every profile that can be shown, including those that the server no longer has. */
export function knownSummaries(): ProfileSummary[] {
  const listed = new Set(state.summaries.map(({ id }) => id))
  const cachedOnly = [...recent.values()].filter(({ id }) => !listed.has(id)).map(summaryOf)
  return [...fileSummaries(), ...state.summaries, ...cachedOnly]
}

export const cachedProfile = (id: string): Profile | undefined => files.get(id) ?? recent.get(id)

/** Keeps a profile among the recently viewed, dropping the oldest beyond the limit. */
export function cacheProfile(profile: Profile): void {
  recent.delete(profile.id)
  recent.set(profile.id, profile)
  if (recent.size > MAX_RECENT) recent.delete(recent.keys().next().value as string)
}
