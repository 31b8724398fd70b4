import { inspect } from 'node:util'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import { maskerOf } from '../../src/authoring/masker.ts'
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

/** A session's contents, kept safe from the app changing them in place. */
export interface Still {
  shown: Record<Area, Captured<Values>>
  /** Made from the raw values, so that a change shows even where both sides are masked. */
  prints: Record<Area, Map<string, string>>
}

export function takeStill({ data, flash }: Contents, scope: Scope): Still {
  return {
    shown: { data: scope.capture(data, LIMITS), flash: scope.capture(flash, LIMITS) },
    prints: { data: printsOf(data, scope), flash: printsOf(flash, scope) },
  }
}

function printsOf(values: Values, scope: Scope): Map<string, string> {
  const prints = new Map<string, string>()
  for (const name of Object.keys(values)) {
    const value: unknown = Object.getOwnPropertyDescriptor(values, name)?.value
    // A secret in the session may turn up elsewhere in the profile, as one in a header may.
    maskerOf(scope).findInValue(value, {
      isSecret: typeof value === 'string' && scope.isSecret(name),
    })
    const isSimple = typeof value === 'string' || typeof value === 'number'
    prints.set(name, isSimple ? `${typeof value} ${value}` : inspect(value, WHOLE))
  }
  return prints
}

export function changesBetween(before: Still, after: Still): SessionChange[] {
  const changes: SessionChange[] = []
  for (const area of AREAS) {
    const was = before.prints[area]
    const is = after.prints[area]
    for (const [name, print] of is) {
      if (!was.has(name)) changes.push({ area, name, kind: 'added' })
      else if (was.get(name) !== print) changes.push({ area, name, kind: 'changed' })
    }
    for (const name of was.keys()) if (!is.has(name)) changes.push({ area, name, kind: 'removed' })
  }
  return changes
}
