import { MASK, type Scope } from '../../../src/authoring.ts'
import { isNamedSet } from '../sql/runnable.ts'

/** Shorter values turn up by chance in any message. */
const MIN_QUOTED_LENGTH = 3

/**
 * Masks a statement's values before they are quoted, since quoting can give a secret a spelling
 * that nothing would recognise afterwards.
 */
export class ParamMask {
  /** The values that were masked. */
  readonly hidden: unknown[] = []
  readonly #scope: Scope

  constructor(scope: Scope) {
    this.#scope = scope
  }

  /** Returns the same value if it holds no secret. */
  apply(value: unknown, depth = 0): unknown {
    if (typeof value === 'string') {
      const masked = this.#scope.mask(value)
      if (masked !== value) this.hidden.push(value)
      return masked
    }
    if (typeof value !== 'object' || depth > 32) return value
    const before = this.hidden.length
    let masked: unknown
    if (Array.isArray(value)) masked = value.map((item) => this.apply(item, depth + 1))
    else if (isNamedSet(value)) {
      const fields = Object.entries(value)
      masked = Object.fromEntries(
        fields.map(([name, item]) => [name, this.#named(name, item, depth)]),
      )
    }
    return this.hidden.length > before ? masked : value
  }

  /** Masks the values at these positions, which a list gave to placeholders with secret names. */
  applyAt(values: unknown, positions: number[]): unknown {
    if (!Array.isArray(values) || values.some(isNamedSet)) return values
    return values.map((value, at) => (positions.includes(at) ? this.#hide(value) : value))
  }

  /** Databases quote the offending value in their messages. */
  text(message: string): string {
    let masked = message
    for (const value of this.hidden) {
      const text = typeof value === 'object' ? '' : String(value)
      if (text.length >= MIN_QUOTED_LENGTH) masked = masked.replaceAll(text, MASK)
    }
    return masked
  }

  #named(name: string, value: unknown, depth: number): unknown {
    return this.#scope.isSecret(name) ? this.#hide(value) : this.apply(value, depth + 1)
  }

  #hide(value: unknown): unknown {
    if (value == null || value === '' || typeof value === 'boolean') return value
    this.hidden.push(value)
    return MASK
  }
}
