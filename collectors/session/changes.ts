import { inspect } from 'node:util'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import type { Contents, Values } from './source.ts'

const AREAS = ['data', 'flash'] as const
const LIMITS = { depth: 12, bytes: 512 * 1024 }
const WHOLE = {
  depth: 16,
  sorted: true,
  customInspect: false,
  breakLength: Number.POSITIVE_INFINITY,
  maxArrayLength: null,
  maxStringLength: null,
}

type Area = (typeof AREAS)[number]

/** A top-level value that the request added, changed or removed. A removed flash was consumed. */
export interface SessionChange {
  area: Area
  name: string
  kind: 'added' | 'changed' | 'removed'
}

/** A copy of a session's contents at one moment, which the app's later changes do not affect. */
export interface SessionSnapshot {
  shown: Record<Area, Captured<Values>>
  /** Made from the raw values, so that a change shows even where both sides are masked. */
  fingerprints: Record<Area, Map<string, string>>
}

export function snapshotOf({ data, flash }: Contents, scope: Scope): SessionSnapshot {
  return {
    shown: { data: scope.capture(data, LIMITS), flash: scope.capture(flash, LIMITS) },
    fingerprints: { data: fingerprintsOf(data), flash: fingerprintsOf(flash) },
  }
}

function fingerprintsOf(values: Values): Map<string, string> {
  const fingerprints = new Map<string, string>()
  for (const name of Object.keys(values)) {
    const value: unknown = Object.getOwnPropertyDescriptor(values, name)?.value
    const isSimple = typeof value === 'string' || typeof value === 'number'
    fingerprints.set(name, isSimple ? `${typeof value} ${value}` : inspect(value, WHOLE))
  }
  return fingerprints
}

export function changesBetween(before: SessionSnapshot, after: SessionSnapshot): SessionChange[] {
  const changes: SessionChange[] = []
  for (const area of AREAS) {
    const was = before.fingerprints[area]
    const is = after.fingerprints[area]
    for (const [name, fingerprint] of is) {
      if (!was.has(name)) changes.push({ area, name, kind: 'added' })
      else if (was.get(name) !== fingerprint) changes.push({ area, name, kind: 'changed' })
    }
    for (const name of was.keys()) if (!is.has(name)) changes.push({ area, name, kind: 'removed' })
  }
  return changes
}
