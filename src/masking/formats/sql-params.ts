import { MASK } from '../mask-text.ts'
import type { Masker } from '../masker.ts'

/** Tells an object of named parameters from one that is itself a parameter, such as a date. */
export type NamedSetTest = (value: unknown) => value is Record<string, unknown>

interface Placeholder {
  name: string | undefined
  /** The position of its value in a list of parameters. */
  index: number
}

/** Shorter values turn up by chance in any message. */
const MIN_QUOTED_LENGTH = 3
/** An instance, such as an ORM's entity, may lead to a graph of any size. */
const MAX_INSTANCE_DEPTH = 3

/**
 * Masks a statement's values before they are quoted, since quoting can give a secret a spelling
 * that nothing would recognise afterwards. Each method returns the same value if it holds none.
 */
export class ParamMask {
  /** The values that were masked. */
  readonly hidden: unknown[] = []
  readonly #masker: Masker
  readonly #isNamedSet: NamedSetTest

  constructor(masker: Masker, isNamedSet: NamedSetTest) {
    this.#masker = masker
    this.#isNamedSet = isNamedSet
  }

  /** Masks the values of the placeholders with secret names, and looks no deeper. */
  named(params: unknown, placeholders: Placeholder[]): unknown {
    let positions: Set<number> | undefined
    for (const { name, index } of placeholders) {
      if (name === undefined || !this.#masker.isSecret(name)) continue
      positions = (positions ?? new Set()).add(index)
    }
    if (!positions) return params
    const inSet = (value: unknown): unknown =>
      this.#isNamedSet(value) ? this.#fields(value, (item) => item) : value
    if (!Array.isArray(params)) return inSet(params)
    if (params.some(this.#isNamedSet)) return params.map(inSet)
    return params.map((value, at) => (positions.has(at) ? this.#hide(value) : value))
  }

  /** Masks the request's secrets, and fields with secret names, wherever they are in a value. */
  within(value: unknown, instanceDepth = 0): unknown {
    if (typeof value === 'string') {
      const masked = this.#masker.maskText(value)
      if (masked !== value) this.hidden.push(value)
      return masked
    }
    if (typeof value !== 'object' || value === null) return value
    const isCopy = instanceDepth === 0 && (Array.isArray(value) || value.constructor === Object)
    const depth = isCopy ? 0 : instanceDepth + 1
    if (depth > MAX_INSTANCE_DEPTH) return value
    const before = this.hidden.length
    const inside = (item: unknown): unknown => this.within(item, depth)
    let masked: unknown
    if (Array.isArray(value)) masked = value.map(inside)
    else if (this.#isNamedSet(value)) masked = this.#fields(value, inside)
    return this.hidden.length > before ? masked : value
  }

  /** Databases quote the offending value in their messages. */
  message(text: string): string {
    let masked = text
    for (const value of this.hidden) {
      const quoted = typeof value === 'object' ? '' : String(value)
      if (quoted.length >= MIN_QUOTED_LENGTH) masked = masked.replaceAll(quoted, MASK)
    }
    return masked
  }

  #fields(source: object, otherwise: (item: unknown) => unknown): object {
    const fields = Object.keys(source).map((name) => {
      // Not through a getter, which is the app's code.
      const item: unknown = Object.getOwnPropertyDescriptor(source, name)?.value
      return [name, this.#masker.isSecret(name) ? this.#hide(item) : otherwise(item)]
    })
    return Object.fromEntries(fields)
  }

  #hide(value: unknown): unknown {
    if (value == null || value === '' || typeof value === 'boolean') return value
    this.hidden.push(value)
    return MASK
  }
}
