import { DEFAULT_LIMITS, FinishedSnapshot, Walker } from './snapshot.ts'
import type { Json, SnapshotMask } from './types.ts'

/**
 * A snapshot of data that Lantern has just put together itself: bounded, with no getter or cycle,
 * and with keys that hide nothing. Only its strings are masked, and only what that changes is copied.
 * The values under `appFields` are the app's, so they get the full walk.
 */
export function snapshotOwn(
  value: unknown,
  mask: SnapshotMask,
  appFields: readonly string[],
): FinishedSnapshot {
  const walker = new Walker(mask, DEFAULT_LIMITS, false)
  const json = visit(value, walker, appFields)
  return new FinishedSnapshot(json, walker.bytes, walker.allText, walker.isCut)
}

function visit(value: unknown, walker: Walker, appFields: readonly string[]): Json {
  if (Array.isArray(value)) return items(value, walker, appFields)
  const isObject = typeof value === 'object' && value !== null
  if (isObject && Object.getPrototypeOf(value) === Object.prototype)
    return fields(value as Record<string, unknown>, walker, appFields)
  if (!Number.isFinite(value)) return walker.visit(value)
  walker.bytes += 8
  return value as number
}

function items(source: unknown[], walker: Walker, appFields: readonly string[]): Json {
  let shown = source
  walker.bytes += 8
  for (let at = 0; at < source.length; at++) {
    const item = visit(source[at], walker, appFields)
    if (item === source[at]) continue
    if (shown === source) shown = [...source]
    shown[at] = item
  }
  return shown as Json
}

function fields(
  source: Record<string, unknown>,
  walker: Walker,
  appFields: readonly string[],
): Json {
  let shown = source
  walker.bytes += 8
  for (const key in source) {
    const given = source[key]
    walker.bytes += key.length
    const value = appFields.includes(key)
      ? walker.visit(given, walker.mask.field(key))
      : visit(given, walker, appFields)
    if (value === given || !Object.hasOwn(source, key)) continue
    if (shown === source) shown = { ...source }
    shown[key] = value
  }
  return shown as Json
}
