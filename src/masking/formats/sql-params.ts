import { MASK } from '../mask.ts'
import type { Masker } from '../masker.ts'
import type { Secrecy } from '../rules/names.ts'
import { namesTokenStore } from '../rules/token-stores.ts'

/** Tells an object of named parameters from one that is itself a parameter, such as a date. */
export type NamedSetTest = (value: unknown) => value is Record<string, unknown>

/** A value's place in a statement, and what the statement calls it. */
export interface Binding {
  /** The column that it is stored in or compared with. */
  column: string | undefined
  table?: string | undefined
  /** For MySQL's `VALUES ?`, whose value is a list of rows: their columns. */
  rowColumns?: string[] | undefined
  /** The string as it is written, where there is no placeholder. */
  literal?: string
  /** The placeholder's name, and the position of its value in a list of parameters. */
  name?: string | undefined
  index?: number
}

/** The columns by which a table of sessions or tokens is looked up. */
const LOOKUP_COLUMN = /^(?:id|uuid|code|value|hash)$/i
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

  /** Masks the values whose column or placeholder has a secret name. They become known secrets. */
  named(params: unknown, bindings: readonly Binding[]): unknown {
    const { harmlessBindings } = this.#masker.redaction
    if (harmlessBindings.has(bindings)) return params
    let isHarmless = true
    const byIndex = new Map<number | undefined, (value: unknown) => unknown>()
    const byName = new Map<string | undefined, Secrecy>()
    for (const binding of bindings) {
      const { literal, name, index, rowColumns, table } = binding
      const secrecy = this.#secrecyOf(binding)
      if (rowColumns || secrecy) isHarmless = false
      if (rowColumns) byIndex.set(index, (rows) => this.#rows(rows, rowColumns, table))
      else if (secrecy && literal) this.#literal(literal, secrecy)
      else if (secrecy) {
        byIndex.set(index, (value) => this.#hide(value, secrecy))
        byName.set(name, secrecy)
      }
    }
    if (isHarmless) harmlessBindings.add(bindings)
    if (byIndex.size === 0) return params
    const inSet = (set: object): unknown =>
      this.#fields(set, (item, key) => this.#hide(item, byName.get(key.replace(/^[:@$]/, ''))))
    if (!Array.isArray(params)) {
      return this.#isNamedSet(params) ? inSet(params) : (byIndex.get(0)?.(params) ?? params)
    }
    // Among numbered placeholders an object is a value, such as JSON. Otherwise it holds the named ones.
    const hasSet = bindings.some(({ name }) => name && !/^\d+$/.test(name))
    let position = 0
    return params.map((value) => {
      if (hasSet && this.#isNamedSet(value)) return inSet(value)
      const hide = byIndex.get(position++)
      return hide ? hide(value) : value
    })
  }

  /** Masks the known secrets, and fields with secret names, wherever they are in a value. */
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

  /** Databases quote the offending value in their messages, beside the names of columns. */
  message(text: string): string {
    let masked = text
    for (const value of this.hidden) {
      const quoted = typeof value === 'object' ? '' : String(value)
      if (quoted.length < MIN_QUOTED_LENGTH) continue
      if (!/^[a-z_]+$/i.test(quoted)) masked = masked.replaceAll(quoted, MASK)
      else
        masked = masked.replace(
          new RegExp(`(?<![\\w.]|(?:column|relation|table|key):? \\W?)${quoted}(?!\\w)`, 'g'),
          MASK,
        )
    }
    return masked
  }

  #ofColumn(column: string, table: string | undefined): Secrecy | undefined {
    const own = this.#masker.field(column)
    if (own || !table || !LOOKUP_COLUMN.test(column) || !namesTokenStore(table)) return own
    return this.#masker.field(table) === 'excepted' ? undefined : 'weak'
  }

  #secrecyOf({ column, table, name }: Binding): Secrecy | undefined {
    const ofColumn = column === undefined ? undefined : this.#ofColumn(column, table)
    if (name === undefined || (ofColumn && ofColumn !== 'weak')) return ofColumn
    return this.#masker.field(name) ?? ofColumn
  }

  #literal(literal: string, secrecy: Secrecy): void {
    const value = literal.slice(literal.search(/['"]/) + 1, -1).replaceAll("''", "'")
    if (this.#hide(value, secrecy) === MASK) this.#masker.secrets.addLiteral(literal)
  }

  #rows(rows: unknown, columns: string[], table: string | undefined): unknown {
    const maskRow = (row: unknown): unknown =>
      Array.isArray(row)
        ? row.map((value, at) => this.#hide(value, this.#ofColumn(columns[at] ?? '', table)))
        : row
    return Array.isArray(rows) ? rows.map(maskRow) : rows
  }

  #fields(source: object, otherwise: (item: unknown, key: string) => unknown): object {
    const fields = Object.keys(source).map((key) => {
      // Not through a getter, which is the app's code.
      const item: unknown = Object.getOwnPropertyDescriptor(source, key)?.value
      const masked = this.#hide(item, this.#masker.field(key))
      return [key, masked === item ? otherwise(item, key) : masked]
    })
    return Object.fromEntries(fields)
  }

  #hide(value: unknown, secrecy: Secrecy | undefined): unknown {
    if (!secrecy) return value
    if (Array.isArray(value)) {
      const items = value.map((item) => (Array.isArray(item) ? item : this.#hide(item, secrecy)))
      return items.includes(MASK) ? items : value
    }
    const isSecretObject = secrecy === 'strong' && this.#isNamedSet(value)
    if (!isSecretObject && !this.#masker.hides(value, secrecy)) return value
    this.hidden.push(value)
    return MASK
  }
}
