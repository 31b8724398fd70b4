import { writeFile } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Folder, OWNER_ONLY } from './folder.ts'

const LOCK = 'removal.lock'
/** A lock of this age was left by a process that was killed. */
const STALE_MS = 3000
const POLL_MS = 10

/**
 * Lets one process at a time remove records. Otherwise one would count the copies that another is
 * compacting, and evict too much, or bring back what another has just cleared.
 */
export async function withLock(folder: Folder, work: () => Promise<void>): Promise<void> {
  const deadline = performance.now() + STALE_MS
  while (!(await tryLock(folder))) {
    const lock = await folder.file(LOCK)
    if (performance.now() > deadline || (lock && Date.now() - lock.stats.mtimeMs > STALE_MS)) break
    await sleep(POLL_MS)
  }
  try {
    await work()
  } finally {
    await folder.remove(LOCK)
  }
}

/**
 * Takes the lock, and returns false only if another process holds it. If the lock cannot be written,
 * as on a full disk, the removal goes ahead without one.
 */
function tryLock(folder: Folder): Promise<boolean> {
  return writeFile(folder.pathOf(LOCK), '', { flag: 'wx', mode: OWNER_ONLY }).then(
    () => true,
    (fault: NodeJS.ErrnoException) => fault.code !== 'EEXIST',
  )
}
