import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { type Loaded, type ProfileWatch, watchProfile } from '../client/index.ts'
import { cachedProfile, cacheProfile, isImported } from '../client/profile-cache.ts'

/** Loads a profile and keeps it up to date. While it loads there is no `profile` and no `problem`. */
export function useProfile(id = ''): Loaded & { refresh: () => void } {
  const [loaded, setLoaded] = useState<Loaded & { id?: string }>({})
  const watch = useRef<ProfileWatch | null>(null)
  useLayoutEffect(() => {
    if (!id || isImported(id)) return
    watch.current = watchProfile(id, (next) => {
      if (next.profile) cacheProfile(next.profile)
      setLoaded({ id, ...next })
    })
    return watch.current.stop
  }, [id])
  const refresh = (): void => watch.current?.refresh()
  const own = loaded.id === id ? loaded : {}
  const profile = own.profile ?? cachedProfile(id)
  if (profile) return { profile, refresh }
  return isImported(id)
    ? { problem: 'This profile came from a file. Open the file again.', refresh }
    : { ...own, refresh }
}
