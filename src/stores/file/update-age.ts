import type { Listing } from './catalog.ts'
import { type Age, ageOf } from './folder.ts'

/** Older than any other segment. */
const FIRST_TO_GO: Age = { writtenMs: 86_400_000, sequence: 1 }

/**
 * The age of the segment that takes an update. It is that of the copy which it replaces, so that
 * an update never outlasts newer profiles. A profile that was evicted or cleared is the oldest.
 */
export function ageOfUpdate(id: string, { latest, files }: Listing): Age {
  const place = latest.get(id)
  const contents = place && files.get(place.file)
  if (!contents) return FIRST_TO_GO
  const { writtenMs, sequence } = ageOf({ name: place.file, stats: contents.stats })
  const hasNewer = place !== contents.places.at(-1)
  return { writtenMs, sequence: Math.max(sequence + (hasNewer ? -1 : 1), 1) }
}
