import { keyValue } from '../authoring/blocks.ts'
import type { Masker } from '../masking/masker.ts'
import { DEFAULT_LIMITS, snapshot } from '../snapshot/snapshot.ts'
import type { Json } from '../snapshot/types.ts'
import type { RegisteredCollector } from './collector-registry.ts'
import { CORE, requireSync } from './faults.ts'
import type { Entry, ProfileEntry } from './profile.ts'

/** A block can hold a whole snapshot. These are a little wider, so that it is not cut twice. */
const ENTRY_LIMITS = {
  depth: DEFAULT_LIMITS.depth * 2 + 4,
  breadth: DEFAULT_LIMITS.breadth + 1,
  stringLength: DEFAULT_LIMITS.stringLength + 100,
  bytes: DEFAULT_LIMITS.bytes,
}

const SMALL_ENTRY_BYTES = 250

/** A collector that is shown in the bar, and the function that makes its entry from its data. */
export interface EntryRenderer {
  collector: RegisteredCollector
  draw: (data: Json) => Entry | null
}

/** `replacement` is the user's function from `toolbar.entries`. It keeps the collector's panel. */
export function entryRenderer(
  collector: RegisteredCollector,
  replacement?: EntryRenderer['draw'],
): EntryRenderer {
  const own = collector.entry ?? ((data) => plainEntry(collector.name, data))
  if (!replacement) return { collector, draw: own }
  const draw = (data: Json): Entry | null => {
    const entry = requireSync(replacement(data), 'entry')
    return entry && !entry.panel
      ? { ...entry, panel: requireSync(own(data), 'entry')?.panel }
      : entry
  }
  return { collector, draw }
}

function labelOf(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1)
}

/** For a collector with no `entry`: a short value as it is, and otherwise a count. */
function plainEntry(name: string, data: Json): Entry {
  const label = labelOf(name)
  if (Array.isArray(data)) return { label, value: data.length }
  if (typeof data === 'number') return { label, value: data }
  if (data === null || typeof data !== 'object') {
    const text = String(data ?? '–')
    return { label, value: text.length > 24 ? `${text.slice(0, 23)}…` : text }
  }
  if (data.$type === 'undefined') return { label, value: '–' }
  if (typeof data.$type !== 'string') return { label, value: Object.keys(data).length }
  return {
    label,
    value: typeof data.size === 'number' ? data.size : String(data.name ?? data.$type),
  }
}

export function emptyEntry({ name, builtinPanel }: RegisteredCollector): ProfileEntry {
  const panel = builtinPanel && { panel: { builtin: name } }
  return { name, label: labelOf(name), value: '–', empty: true, ...panel }
}

/** Says that the profile lacks whatever the request's background work did from then on. */
export function closedEntry(atMs: number): ProfileEntry {
  const stopped = `${(atMs / 1000).toFixed(1)} s after the request began`
  const why = 'Work that this request started, such as a timer, was still going on.'
  return {
    name: CORE,
    label: 'Recording',
    value: 'stopped',
    status: 'warn',
    details: { Stopped: stopped, Why: why },
    panel: [keyValue({ Stopped: stopped, Why: why })],
  }
}

export function faultEntry(name: string, message: string): ProfileEntry {
  return {
    name,
    label: labelOf(name),
    value: 'failed',
    status: 'error',
    details: { Fault: message },
  }
}

/** The stored form of what a collector's `entry` returned, and its size. With no masker it is kept as it is. */
export function storedEntry(
  { name, builtinPanel }: RegisteredCollector,
  entry: Entry,
  profileId: string,
  masker: Masker | undefined,
): [ProfileEntry, number] {
  if (typeof entry.label !== 'string') {
    throw new TypeError('An entry must be null, or an object with a label and a value.')
  }
  const { label, value, unit, icon, status, details, panel } = entry
  const stored: ProfileEntry = { name, label, value: value ?? '–' }
  if (unit) stored.unit = unit
  if (icon) stored.icon = icon
  if (status) stored.status = status
  if (details) stored.details = details
  if (Array.isArray(panel)) stored.panel = panel
  else if (panel) {
    moduleUrlOf(entry) // Throws if the panel is malformed.
    // The file's path is not stored. To serve the file, the server calls `entry` again.
    stored.panel = { module: `panels/${encodeURIComponent(name)}/${profileId}` }
  } else if (builtinPanel) stored.panel = { builtin: name }
  if (!masker) return [stored, SMALL_ENTRY_BYTES]
  const finished = snapshot(stored, masker, ENTRY_LIMITS, { keepTags: true })
  return [masker.finish(finished) as unknown as ProfileEntry, finished.bytes]
}

export function moduleUrlOf({ panel }: Entry): URL | undefined {
  if (!panel || Array.isArray(panel)) return undefined
  if (panel.module instanceof URL && panel.module.protocol === 'file:') return panel.module
  throw new TypeError(
    "A panel is a list of blocks, or { module: new URL('./panel.js', import.meta.url) }.",
  )
}
