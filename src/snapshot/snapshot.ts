import { Buffer } from 'node:buffer'
import { types } from 'node:util'
import { tagObject } from './tags.ts'
import type { Json, SnapshotLimits, SnapshotMask } from './types.ts'

export const DEFAULT_LIMITS: SnapshotLimits = {
  depth: 16,
  breadth: 2000,
  stringLength: 65_536,
  bytes: 4 * 1024 * 1024,
}

export const CUT_MARK = '… [+'
const RESERVED_KEY = /^\$+(type|omitted)$/
/** Finds a getter on an own property several times faster than `getOwnPropertyDescriptor`. */
const getterOf = Reflect.get(Object.prototype, '__lookupGetter__') as (key: PropertyKey) => unknown
/** No known secret is shorter, as text or as a number. */
const SEARCHED_LENGTH = 8
const SEARCHED_NUMBER = 1e7
const FINISHED = Symbol.for('hono-lantern.snapshot')

/** A finished snapshot. Inside another value it is taken as it is, without a second walk. */
export class FinishedSnapshot {
  readonly value: Json
  readonly bytes: number
  /** Its strings run together, so that one search tells whether it holds a known secret. */
  readonly text: string
  /** A limit cut one of its strings, perhaps in the middle of a secret. */
  readonly isCut: boolean

  constructor(value: Json, bytes: number, text = '', isCut = false) {
    this.value = value
    this.bytes = bytes
    this.text = text
    this.isCut = isCut
  }
}
// It is recognised by a symbol, not by `instanceof`: a snapshot may come from a copy of Lantern that was reloaded since.
Object.defineProperty(FinishedSnapshot.prototype, FINISHED, { value: true })

export interface SnapshotOptions {
  /** The value is built from snapshots, whose tags must not be escaped again. */
  keepTags?: boolean
  /** That of the name under which the value stands. */
  secrecy?: unknown
}

/** Turns any value into plain, masked JSON. It runs none of the value's code, and never throws. */
export function snapshot(
  value: unknown,
  mask: SnapshotMask,
  limits: SnapshotLimits = DEFAULT_LIMITS,
  options?: SnapshotOptions,
): FinishedSnapshot {
  const walker = new Walker(mask, limits, options?.keepTags === true)
  const json = walker.visit(value, options?.secrecy)
  return new FinishedSnapshot(json, walker.bytes, walker.allText, walker.isCut)
}

/** Copies one value into JSON, and counts its size against the limits on the way. */
export class Walker {
  bytes = 0
  allText = ''
  isCut = false
  readonly limits: SnapshotLimits
  readonly mask: SnapshotMask
  readonly #keepTags: boolean
  readonly #ancestors: object[] = []

  constructor(mask: SnapshotMask, limits: SnapshotLimits, keepTags: boolean) {
    this.mask = mask
    this.limits = limits
    this.#keepTags = keepTags
  }

  /** Whether a container that already holds `count` items may take another. */
  hasRoom(count: number): boolean {
    return count < this.limits.breadth && this.bytes < this.limits.bytes
  }

  visit(value: unknown, secrecy?: unknown): Json {
    this.bytes += 8
    const replacement = secrecy && this.mask.replacement(value, secrecy)
    if (replacement) return replacement as string
    switch (typeof value) {
      case 'string':
        return this.text(value, secrecy)
      case 'boolean':
        return value
      case 'number':
        if (value >= SEARCHED_NUMBER && Number.isInteger(value)) this.allText += value
        if (Object.is(value, -0)) return { $type: 'number', value: '-0' }
        return Number.isFinite(value) ? value : { $type: 'number', value: String(value) }
      case 'undefined':
        return { $type: 'undefined' }
      case 'bigint':
        return { $type: 'BigInt', value: this.text(value.toString()) }
      case 'symbol':
        return { $type: 'Symbol', value: this.text(value.description ?? '') }
      default:
        return value === null ? null : this.#object(value as object, secrecy)
    }
  }

  text(value: string, secrecy?: unknown): string {
    const { stringLength, bytes } = this.limits
    // Past the budget a string still keeps a recognisable start.
    const room = Math.min(stringLength, Math.max(bytes - this.bytes, 200))
    this.bytes += Math.min(value.length, room)
    if (value.length <= room) {
      const masked = this.mask.text(value, secrecy)
      if (masked.length >= SEARCHED_LENGTH) this.allText += masked
      return masked
    }
    this.isCut = true
    // Masking looks past the cut, since a URL's password is known only by the `@` that follows it.
    const masked = this.mask.text(value.slice(0, room + 500), secrecy).slice(0, room)
    // A slice would keep the whole string alive, so it is copied.
    return `${Buffer.from(masked).toString()}${CUT_MARK}${value.length - room} characters]`
  }

  /** `secrecy` is the object's own. */
  fields(
    source: object,
    secrecy?: unknown,
    keys: string[] = Object.keys(source),
  ): Record<string, Json> {
    // What a tag holds was masked when the tag was made.
    const parent = secrecy && this.#keepTags && '$type' in source ? undefined : secrecy
    const fields: Record<string, Json> = {}
    let count = 0
    for (const key of keys) {
      // A small record stays whole past the budget, so a collector's totals are never cut.
      if (!this.hasRoom(count) && (count >= 32 || this.bytes > this.limits.bytes * 2)) break
      count++
      const value = getterOf.call(source, key)
        ? { $type: 'getter' }
        : this.visit((source as Record<string, unknown>)[key], this.mask.field(key, parent))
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
    if (key.length >= SEARCHED_LENGTH) this.allText += key
    return key[0] === '$' && !this.#keepTags && RESERVED_KEY.test(key) ? `$${key}` : key
  }

  #items(source: unknown[], isOrdinary: boolean, parent: unknown): Json[] {
    const secrecy = parent && this.mask.item(parent)
    const items: Json[] = []
    while (items.length < source.length && this.hasRoom(items.length)) {
      const at = items.length
      if (isOrdinary && !getterOf.call(source, at)) {
        items.push(this.visit(source[at], secrecy))
        continue
      }
      const property = Object.getOwnPropertyDescriptor(source, at)
      items.push(property?.get ? { $type: 'getter' } : this.visit(property?.value, secrecy))
    }
    const omitted = source.length - items.length
    if (omitted > 0) items.push({ $type: 'omitted', count: omitted })
    return items
  }

  #finished({ value, bytes, text, isCut }: FinishedSnapshot, secrecy: unknown): Json {
    const isOpaque = typeof value === 'object' && value !== null
    const replacement = secrecy && this.mask.replacement(value, secrecy, isOpaque)
    if (replacement) return replacement as string
    this.bytes += bytes
    this.allText += text
    this.isCut ||= isCut
    return value
  }

  #object(value: object, secrecy: unknown): Json {
    if (types.isProxy(value)) return { $type: 'instance', name: 'Proxy', props: {} }
    const prototype: object | null = Object.getPrototypeOf(value)
    const isArray = Array.isArray(value)
    const isPlain = prototype === Object.prototype || prototype === null
    if (!isArray && !isPlain && !types.isProxy(prototype) && Object.hasOwn(prototype, FINISHED)) {
      return this.#finished(value as FinishedSnapshot, secrecy)
    }
    if (this.#ancestors.includes(value)) return { $type: 'cycle' }
    if (this.#ancestors.length >= this.limits.depth) return { $type: 'omitted', count: 1 }
    this.#ancestors.push(value)
    try {
      if (isArray) return this.#items(value, prototype === Array.prototype, secrecy)
      return isPlain ? this.fields(value, secrecy) : tagObject(value, this, secrecy)
    } catch {
      // Exotic objects, such as a module that is still loading, throw when they are inspected.
      return { $type: 'instance', name: 'Unreadable', props: {} }
    } finally {
      this.#ancestors.pop()
    }
  }
}
