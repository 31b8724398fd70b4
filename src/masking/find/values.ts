import { types } from 'node:util'
import type { Redaction } from '../redaction.ts'
import type { Secrets } from '../secrets.ts'

const MAX_DEPTH = 4
const MAX_FIELDS = 100
/** A profile holds only so many secrets, and a list of rows must not crowd out the request's own. */
const MAX_FOUND = 200

/** A shorter value, such as a row's `key`, is too likely to be an ordinary word elsewhere. */
export const TOKEN_LENGTH = 16

export interface SearchOptions {
  /** Shorter strings are not taken for secrets. */
  shortest?: number
  /** The value itself stands under a secret name. */
  isSecret?: boolean
}

/**
 * Finds the strings under secret names in the app's objects, so that they are also masked where
 * they have no name, such as in a query. It runs no getter and no proxy trap.
 */
export class ValueSearch {
  readonly #found = new Set<string>()
  readonly #secrets: Secrets
  readonly #redaction: Redaction

  constructor(secrets: Secrets, redaction: Redaction) {
    this.#secrets = secrets
    this.#redaction = redaction
  }

  search(root: unknown, { shortest = TOKEN_LENGTH, isSecret = false }: SearchOptions = {}): void {
    let fieldsLeft = MAX_FIELDS
    const visit = (value: unknown, isNamed: boolean, depth: number): void => {
      if (typeof value === 'string' && isNamed && value.length >= shortest) this.#add(value)
      if (typeof value !== 'object' || value === null || depth >= MAX_DEPTH) return
      if (types.isProxy(value) || types.isModuleNamespaceObject(value)) return
      if (ArrayBuffer.isView(value)) return
      const isList = Array.isArray(value)
      for (const key of isList ? Array.prototype.keys.call(value) : Object.keys(value)) {
        if (fieldsLeft-- <= 0) return
        const field: unknown = Object.getOwnPropertyDescriptor(value, key)?.value
        const isText = typeof field === 'string'
        visit(field, isList ? isNamed : isText && this.#redaction.isSecret(`${key}`), depth + 1)
      }
    }
    visit(root, isSecret, 0)
  }

  #add(secret: string): void {
    if (this.#found.size >= MAX_FOUND) return
    this.#found.add(secret)
    this.#secrets.add(secret)
  }
}
