import { withMissingParts } from '../shared-parts.ts'
import { type Catalog, holdersOf, type Listing, type RecordLocation } from './catalog.ts'
import { ageOf, type Folder, newSegmentName, type RecordFile } from './folder.ts'
import type { SegmentWriter } from './segment-writer.ts'

export interface MeasuredFile extends RecordFile {
  /** Its size without superseded records, but with any of those that holds parts for the rest. */
  liveBytes: number
  /** It has a superseded record. */
  isStale: boolean
}

export function isSuperseded({ head }: RecordLocation, { latest }: Listing): boolean {
  return head.sequence < (latest.get(head.summary.id)?.head.sequence ?? 0)
}

/** Groups consecutive segments that together fit into `bytes`. */
export function groupSegments(segments: MeasuredFile[], bytes: number): MeasuredFile[][] {
  const groups: MeasuredFile[][] = []
  let freeBytes = 0
  for (const segment of segments) {
    const group = groups.at(-1)
    if (group && segment.liveBytes <= freeBytes) group.push(segment)
    else {
      groups.push([segment])
      freeBytes = bytes
    }
    freeBytes -= segment.liveBytes
  }
  return groups
}

/**
 * Replaces segments with one of the same age that has no superseded records. They are removed
 * only once the copy is complete, so a process that is killed here loses nothing.
 */
export async function compact(
  segments: RecordFile[],
  listing: Listing,
  { folder, catalog, writer }: { folder: Folder; catalog: Catalog; writer: SegmentWriter },
): Promise<void> {
  const kept: Buffer[] = []
  const keptKeys = new Set<string>()
  const sources: RecordFile[] = []
  const isOwn = segments.every(({ name }) => writer.own.has(name))
  for (const segment of segments) {
    // Its process may still append to it. Once it has another name, that process begins a new one.
    const name = newSegmentName(ageOf(segment).sequence)
    if (writer.own.has(segment.name)) writer.own.add(name)
    await folder.rename(segment.name, name)
    const file = await folder.file(name)
    if (!file) continue
    const { locations, holders, isProtected } = await catalog.indexFile(file)
    const live = locations.filter((location) => !isSuperseded(location, listing))
    const bytes = await catalog.read({
      file: name,
      offset: 0,
      length: live.length && file.stats.size,
    })
    if (isProtected || (live.length > 0 && bytes.length < file.stats.size)) continue
    const holding = new Set(holders.values())
    const lineAt = ({ offset, length }: RecordLocation): Buffer =>
      bytes.subarray(offset, offset + length)
    for (const location of live) {
      const line = lineAt(location)
      const fits = !holding.has(location) && location.keys.every((key) => keptKeys.has(key))
      kept.push(fits ? line : withMissingParts(line, holdersOf(location).map(lineAt), keptKeys))
    }
    sources.push(file)
  }
  const last = sources.at(-1)
  if (last && kept.length > 0) await writer.create(kept, { age: ageOf(last), isOwn })
  for (const { name } of sources) await folder.remove(name)
}
