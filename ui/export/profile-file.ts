import type { FORMAT_VERSION, Profile } from '../../src/profiler/profile.ts'
import { formatBytes } from '../../src/report/format.ts'
import { decodeFile } from './decode-file.ts'

const VERSION: typeof FORMAT_VERSION = 1
const MAX_BYTES = 64 * 1024 * 1024
/** The latest moment that a `Date` can hold. */
const MAX_TIME = 8.64e15

type Check = (value: unknown) => boolean

const isText: Check = (value) => typeof value === 'string'
const isFigure: Check = (value) => typeof value === 'number' && value >= 0 && value <= MAX_TIME
const isRecord: Check = (value) =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
const optional =
  (check: Check): Check =>
  (value) =>
    value == null || check(value)
const listOf =
  (shape: Record<string, Check>): Check =>
  (value) =>
    Array.isArray(value) && value.every((item) => isRecord(item) && !firstInvalidField(item, shape))

function firstInvalidField(
  value: Record<string, unknown>,
  shape: Record<string, Check>,
): string | undefined {
  return Object.entries(shape).find(([name, check]) => !check(value[name]))?.[0]
}

/**
 * The fields that the list, title and tabs rely on. Bad panel data is caught by an error boundary.
 */
const SHAPE: Record<string, Check> = {
  id: isText,
  kind: isText,
  method: isText,
  url: isText,
  route: optional(isText),
  operation: optional(isText),
  status: isFigure,
  startedAt: isFigure,
  durationMs: isFigure,
  facts: (facts) =>
    isRecord(facts) && Object.values(facts as object).every((it) => Object(it) !== it),
  collectors: isRecord,
  errors: listOf({ collector: isText, message: isText }),
  findings: optional(
    listOf({
      collector: isText,
      level: isText,
      title: isText,
      detail: optional(isText),
      site: optional((site) => isText(Object(site).file)),
    }),
  ),
  entries: listOf({
    name: isText,
    label: isText,
    value: (value) => value !== undefined,
    unit: optional(isText),
    icon: optional(isText),
    status: optional(isText),
    panel: optional((panel) => Array.isArray(panel) || Object.values(Object(panel)).every(isText)),
  }),
}

/** Reads an exported profile. It rejects with a message for the user. */
export async function readProfileFile(file: File): Promise<Profile> {
  const refusal = (reason: string): Error => new Error(`${file.name} ${reason}`)
  if (file.size > MAX_BYTES) {
    throw refusal(
      `is ${formatBytes(file.size)}, and a profile can be ${formatBytes(MAX_BYTES)} at most.`,
    )
  }
  const text = decodeFile(new Uint8Array(await file.arrayBuffer()))
  if (typeof text !== 'string') throw refusal(text.problem)
  let value: Record<string, unknown>
  try {
    value = Object(JSON.parse(text))
  } catch {
    throw refusal('is damaged: it is not complete JSON. Export the profile again.')
  }
  const { version } = value
  if (typeof version === 'number' && version > VERSION) {
    throw refusal(`is in format ${version}, from a newer Lantern. Update hono-lantern to open it.`)
  }
  if (version !== VERSION)
    throw refusal('is not a Lantern profile. Choose a file saved with "Export as JSON".')
  const field = firstInvalidField(value, SHAPE)
  if (field) throw refusal(`is damaged: "${field}" is missing or wrong. Export the profile again.`)
  return value as unknown as Profile
}
