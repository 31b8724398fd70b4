import { options } from 'preact'
import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { type Loaded, type ProfileWatch, state, watchProfile } from '../client/index.ts'
import { useLayoutEffect, useRef, useState } from '../kit/index.ts'

const MAX_KEPT = 20

/** The server's ids have no `~`, so a file can never pass for one of its profiles. */
export const isImported = (id: string): boolean => id.startsWith('~')

const files = new Map<string, Profile>()
/** What was looked at lately. A restart may empty the server's store, and this is then the "before". */
const kept = new Map<string, Profile>()

const summaryOf = (profile: Profile): ProfileSummary => ({ ...profile, level: 'ok', pinned: false })

/** Whatever a panel makes of a file's text, it does not become a link that runs code. */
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

/** Adds a profile that was read from a file, and gives its id here. */
export function addFile(profile: Profile): string {
  if (files.size === 0) refuseScriptLinks()
  const id = `~${files.size + 1}`
  files.set(id, { ...profile, id, parentId: null, replayOf: null, pending: false })
  return id
}

export const fileSummaries = (): ProfileSummary[] => [...files.values()].map(summaryOf).reverse()

/** Every profile that can be shown, those that the server has forgotten included. */
export function knownSummaries(): ProfileSummary[] {
  const listed = new Set(state.summaries.map(({ id }) => id))
  const forgotten = [...kept.values()].filter(({ id }) => !listed.has(id)).map(summaryOf)
  return [...fileSummaries(), ...state.summaries, ...forgotten]
}

export const heldProfile = (id: string): Profile | undefined => files.get(id) ?? kept.get(id)

function keep(profile: Profile): void {
  kept.delete(profile.id)
  kept.set(profile.id, profile)
  if (kept.size > MAX_KEPT) kept.delete(kept.keys().next().value as string)
}

/** A profile that follows its changes. Both fields are missing while it loads. */
export function useProfile(id = ''): Loaded & { refresh: () => void } {
  const [loaded, setLoaded] = useState<Loaded & { id?: string }>({})
  const watch = useRef<ProfileWatch | null>(null)
  useLayoutEffect(() => {
    if (!id || isImported(id)) return
    watch.current = watchProfile(id, (next) => {
      if (next.profile) keep(next.profile)
      setLoaded({ id, ...next })
    })
    return watch.current.stop
  }, [id])
  const refresh = (): void => watch.current?.refresh()
  const own = loaded.id === id ? loaded : {}
  const profile = own.profile ?? heldProfile(id)
  if (profile) return { profile, refresh }
  return isImported(id)
    ? { problem: 'This profile came from a file. Open the file again.', refresh }
    : { ...own, refresh }
}
