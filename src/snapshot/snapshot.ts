import { types } from 'node:util'
import { MASK } from '../masking/mask-text.ts'
import type { Redaction } from '../masking/redaction.ts'
import { tagObject } from './tags.ts'
import type { Json, SnapshotLimits } from './types.ts'

export const DEFAULT_LIMITS: SnapshotLimits = {
  depth: 16,
  breadth: 2000,
  stringLength: 65_536,
  bytes: 4 * 1024 * 1024,
}

export const CUT_MARK = '… [+'
const RESERVED_KEY = /^\$+(type|omitted)$/
/** Finds a getter on an array's index several times faster than `getOwnPropertyDescriptor`. */
const getterOf = Reflect.get(Object.prototype, '__lookupGetter__') as (index: number) => unknown
const FINISHED = Symbol.for('hono-lantern.snapshot')

/** A finished snapshot. Inside another value it is taken as it is, without a second walk. */
export class FinishedSnapshot {
  readonly value: Json
  readonly bytes: number

  constructor(value: Json, bytes: number) {
    this.value = value
    this.bytes = bytes
  }
}
// It is recognised by a symbol, not by `instanceof`: a snapshot may come from a copy of Lantern that was reloaded since.
Object.defineProperty(FinishedSnapshot.prototype, FINISHED, { value: true })

/** Turns any value into plain, masked JSON. It runs none of the value's code, and never throws. */
export function snapshot(
  value: unknown,
  redaction: Redaction,
  limits: SnapshotLimits = DEFAULT_LIMITS,
  /** The value is built from snapshots, whose tags must not be escaped again. */
  keepTags = false,
): FinishedSnapshot {
  const walker = new Walker(redaction, limits, keepTags)
  return new FinishedSnapshot(walker.visit(value), walker.bytes)
}

/** Copies one value into JSON, and counts its size against the limits on the way. */
export class Walker {
  bytes = 0
  readonly limits: SnapshotLimits
  readonly #redaction: Redaction
  readonly #keepTags: boolean
  readonly #ancestors: object[] = []

  constructor(redaction: Redaction, limits: SnapshotLimits, keepTags: boolean) {
    this.#redaction = redaction
    this.limits = limits
    this.#keepTags = keepTags
  }

  /** Whether a container that already holds `count` items may take another. */
  hasRoom(count: number): boolean {
    return count < this.limits.breadth && this.bytes < this.limits.bytes
  }

  visit(value: unknown): Json {
    this.bytes += 8
    switch (typeof value) {
      case 'string':
        return this.text(value)
      case 'boolean':
        return value
      case 'number':
        if (Object.is(value, -0)) return { $type: 'number', value: '-0' }
        return Number.isFinite(value) ? value : { $type: 'number', value: String(value) }
      case 'undefined':
        return { $type: 'undefined' }
      case 'bigint':
        return { $type: 'BigInt', value: this.text(value.toString()) }
      case 'symbol':
        return { $type: 'Symbol', value: this.text(value.description ?? '') }
      default:
        return value === null ? null : this.#object(value as object)
    }
  }

  text(value: string): string {
    const { stringLength, bytes } = this.limits
    // Past the budget a string still keeps a recognisable start.
    const room = Math.min(stringLength, Math.max(bytes - this.bytes, 200))
    this.bytes += Math.min(value.length, room)
    if (value.length <= room) return this.#redaction.maskText(value)
    // Masking looks past the cut, since a URL's password is known only by the `@` that follows it.
    const masked = this.#redaction.maskText(value.slice(0, room + 500)).slice(0, room)
    // A slice would keep the whole string alive, so it is copied.
    return `${Buffer.from(masked).toString()}${CUT_MARK}${value.length - room} characters]`
  }

  /** Visits the value of a field or key. It is masked if the name is a secret's. */
  named(name: string, value: unknown): Json {
    if (this.#redaction.isSecret(name)) {
      const hidesNothing = value == null || value === '' || typeof value === 'boolean'
      return hidesNothing ? this.visit(value) : MASK
    }
    const json = this.visit(value)
    // The lengths of "cookie" and "set-cookie" spare nearly every other name the regex.
    if ((name.length !== 6 && name.length !== 10) || !/^(set-)?cookie$/i.test(name)) return json
    const mask = (header: Json): Json =>
      typeof header === 'string' ? this.#redaction.maskCookies(header, name.length > 6) : header
    return Array.isArray(json) ? json.map(mask) : mask(json)
  }

  fields(source: object, keys: string[] = Object.keys(source)): Record<string, Json> {
    const fields: Record<string, Json> = {}
    let count = 0
    for (const key of keys) {
      // A small record stays whole past the budget, so a collector's totals are never cut.
      if (!this.hasRoom(count) && (count >= 32 || this.bytes > this.limits.bytes * 2)) break
      count++
      const property = Object.getOwnPropertyDescriptor(source, key)
      const value = property?.get ? { $type: 'getter' } : this.named(key, property?.value)
      const name = this.#keyName(key)
      if (name === '__proto__') {
        Object.defineProperty(fields, name, { value, enumerable: true, writable: true })
      } else fields[name] = value
    }
    if (count < keys.length) fields.$omitted = { $type: 'omitted', count: keys.length - count }
    return fields
  }

  #keyName(key: string): string {
    if (key.length > 40) return this.text(key)
    this.bytes += key.length
    return key[0] === '$' && !this.#keepTags && RESERVED_KEY.test(key) ? `$${key}` : key
  }

  #items(source: unknown[], isOrdinary: boolean): Json[] {
    const items: Json[] = []
    while (items.length < source.length && this.hasRoom(items.length)) {
      const at = items.length
      if (isOrdinary && !getterOf.call(source, at)) {
        items.push(this.visit(source[at]))
        continue
      }
      const property = Object.getOwnPropertyDescriptor(source, at)
      items.push(property?.get ? { $type: 'getter' } : this.visit(property?.value))
    }
    const omitted = source.length - items.length
    if (omitted > 0) items.push({ $type: 'omitted', count: omitted })
    return items
  }

  #object(value: object): Json {
    if (types.isProxy(value)) return { $type: 'instance', name: 'Proxy', props: {} }
    const prototype: object | null = Object.getPrototypeOf(value)
    const isArray = Array.isArray(value)
    const isPlain = prototype === Object.prototype || prototype === null
    if (!isArray && !isPlain && !types.isProxy(prototype) && Object.hasOwn(prototype, FINISHED)) {
      const finished = value as FinishedSnapshot
      this.bytes += finished.bytes
      return finished.value
    }
    if (this.#ancestors.includes(value)) return { $type: 'cycle' }
    if (this.#ancestors.length >= this.limits.depth) return { $type: 'omitted', count: 1 }
    this.#ancestors.push(value)
    try {
      if (isArray) return this.#items(value, prototype === Array.prototype)
      return isPlain ? this.fields(value) : tagObject(value, this)
    } catch {
      // Exotic objects, such as a module that is still loading, throw when they are inspected.
      return { $type: 'instance', name: 'Unreadable', props: {} }
    } finally {
      this.#ancestors.pop()
    }
  }
}
