import { types } from 'node:util'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import type { Problem } from './problems.ts'

export interface Field {
  path: string[]
  shown: Captured<unknown>
  /** Kept to find a secret's value in other fields and in messages. */
  text: string | undefined
}

/** The fields of one value by name, as they were when they were read. */
export type Fields = Map<string, Field>

export const MAX_FIELDS = 200
const MAX_DEPTH = 4
const VALUE_LIMITS = { depth: 4, breadth: 50, stringLength: 1000, bytes: 4000 }

function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || types.isProxy(value)) return false
  return [Object.prototype, null].includes(Object.getPrototypeOf(value))
}

const own = (holder: unknown, key: string): PropertyDescriptor | undefined =>
  Object.getOwnPropertyDescriptor(Object(holder), key)

/** A file's details are behind getters, which a snapshot does not run. */
function describeFiles(value: unknown): unknown {
  if (Array.isArray(value) && value[0] instanceof Blob) return value.map(describeFiles)
  if (!(value instanceof Blob)) return value
  return { file: (value as File).name, type: value.type, size: value.size }
}

/** Objects are opened and lists are kept whole, apart from items that a problem points at. */
export function readFields(value: unknown, problems: Problem[], scope: Scope): Fields {
  const fields: Fields = new Map()
  function add(path: string[], found: unknown): void {
    const shown = scope.capture(describeFiles(found), VALUE_LIMITS)
    const text = typeof found === 'string' || typeof found === 'number' ? `${found}` : undefined
    fields.set(path.join('.'), { path, shown, text })
  }
  function walk(path: string[], found: unknown): void {
    const keys = isPlain(found) && path.length < MAX_DEPTH ? Object.keys(found) : undefined
    if (keys && (keys.length > 0 || path.length === 0)) {
      for (const key of keys) walk([...path, key], own(found, key)?.value)
    } else if (found !== undefined) {
      if (fields.size < MAX_FIELDS * 2) add(path, found)
      else fields.set(path.join('.'), { path, shown: UNREAD, text: undefined })
    }
  }
  walk([], value)
  for (const { path } of problems.slice(0, MAX_FIELDS)) {
    const found = path.reduce((holder, key) => own(holder, key)?.value, value)
    if (path.length > 0 && found !== undefined) add(path, found)
  }
  return fields
}

/** Stands for a field that is past the limit, and is only counted. */
const UNREAD = '…' as unknown as Captured<unknown>
