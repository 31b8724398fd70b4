import { type FSWatcher, watch } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { basename } from 'node:path'
import type { ProfileChange } from '../../profiler/profile.ts'
import { runtime } from '../../runtime/index.ts'
import type { Feed } from '../backend.ts'
import { createMutex } from '../mutex.ts'
import type { Catalog, Listing } from './catalog.ts'
import { CLEAR_MARK, type Folder } from './folder.ts'

const DEBOUNCE_MS = 50
/** While the folder is missing or can't be watched, it is polled this often. */
const POLL_MS = 1000

/**
 * Reports what other processes do in the folder, by comparing listings when a file changes.
 * `isOwn` knows this store's segments, and the content of its last clear mark.
 */
export function followFolder(
  folder: Folder,
  catalog: Catalog,
  isOwn: (nameOrMark: string) => boolean,
  listener: (change: ProfileChange) => void,
): Feed {
  const exclusively = createMutex()
  let seen: (Listing & { mark: string }) | undefined
  let watcher: FSWatcher | undefined
  let timer: NodeJS.Timeout | undefined
  let stopped = false

  async function compare(): Promise<void> {
    const mark = await readFile(folder.pathOf(CLEAR_MARK), 'utf8').catch(() => '')
    const before = seen
    // The mark is empty for a moment while it is rewritten.
    seen = { ...(await catalog.list()), mark: mark || (before?.mark ?? '') }
    if (!before || stopped) return
    const cleared = seen.mark !== before.mark && !isOwn(mark)
    if (cleared) listener({ type: 'clear' })
    for (const [id, { head, file }] of seen.latest) {
      const pinned = seen.pins.has(id)
      const isNew = before.latest.get(id)?.head.sequence !== head.sequence && !isOwn(file)
      // A clear message empties the browsers' lists, so a profile that survived is announced again.
      if (isNew || pinned !== before.pins.has(id) || (cleared && !pinned)) {
        listener({ type: 'profile', id, summary: { ...head.summary, pinned } })
      }
    }
  }

  function scan(): Promise<void> {
    timer = undefined
    watcher ??= startWatching()
    // A folder that can't be read is reported by the next list.
    return exclusively(compare)
      .catch(() => {})
      .then(() => void (watcher || scanAfter(POLL_MS)))
  }

  function scanAfter(ms: number): void {
    if (!stopped) timer ??= setTimeout(scan, ms).unref()
  }

  function startWatching(): FSWatcher | undefined {
    if (runtime.watcherPreventsExit) return undefined
    try {
      return watch(folder.path, { persistent: false }, (_event, name) => {
        // The folder itself was removed, and a new one needs a new watcher.
        if (name === basename(folder.path)) stopWatching()
        else if (!name || !isOwn(name)) scanAfter(DEBOUNCE_MS)
      }).on('error', stopWatching)
    } catch {
      return undefined
    }
  }

  function stopWatching(): void {
    watcher?.close()
    watcher = undefined
    scanAfter(DEBOUNCE_MS)
  }

  return {
    ready: scan(),
    stop() {
      stopped = true
      clearTimeout(timer)
      stopWatching()
    },
  }
}
