import { withoutKnownParts } from '../shared-parts.ts'
import { type Catalog, holdersOf, type Listing, type RecordLocation } from './catalog.ts'
import { ageOf, type Folder, newSegmentName, type RecordFile } from './folder.ts'
import type { SegmentWriter } from './segment-writer.ts'

export interface MeasuredFile extends RecordFile {
  /** Its size without superseded records. */
  liveBytes: number
}

/** Those of a file's records that no update has replaced, and those that hold their shared parts. */
export function stillNeeded(locations: RecordLocation[], { latest }: Listing): RecordLocation[] {
  const isLive = ({ head }: RecordLocation): boolean =>
    head.sequence >= (latest.get(head.summary.id)?.head.sequence ?? 0)
  const holders = new Set(locations.filter(isLive).flatMap(holdersOf))
  return locations.filter((location) => isLive(location) || holders.has(location))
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
    const live = stillNeeded(locations, listing)
    const bytes = await catalog.read({
      file: name,
      offset: 0,
      length: live.length && file.stats.size,
    })
    if (isProtected || (live.length > 0 && bytes.length < file.stats.size)) continue
    const holding = new Set(holders.values())
    for (const location of live) {
      const line = bytes.subarray(location.offset, location.offset + location.length)
      kept.push(holding.has(location) ? withoutKnownParts(line, keptKeys) : line)
    }
    sources.push(file)
  }
  const last = sources.at(-1)
  if (last && kept.length > 0) await writer.create(kept, { age: ageOf(last), isOwn })
  for (const { name } of sources) await folder.remove(name)
}
