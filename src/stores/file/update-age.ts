import type { Listing } from './catalog.ts'
import { type Age, ageOf } from './folder.ts'

/** Older than any other segment. */
const OLDEST: Age = { writtenMs: 86_400_000, sequence: 1 }

/**
 * The age of the segment that takes an update. It is that of the copy which it replaces, so that
 * an update never outlasts newer profiles. A profile that was evicted or cleared is the oldest.
 */
export function ageOfUpdate(id: string, { latest, files }: Listing): Age {
  const location = latest.get(id)
  const index = location && files.get(location.file)
  if (!index) return OLDEST
  const { writtenMs, sequence } = ageOf({ name: location.file, stats: index.stats })
  const hasNewer = location !== index.locations.at(-1)
  return { writtenMs, sequence: Math.max(sequence + (hasNewer ? -1 : 1), 1) }
}
