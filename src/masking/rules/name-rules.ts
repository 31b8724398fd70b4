import { describes, type Secrecy, secrecyOfCookie, secrecyOfName, wordsOf } from './names.ts'

export type NameList = readonly (string | RegExp)[]

const MAX_REMEMBERED = 5000

/** The built-in rules for names, with the user's own on top. */
export class NameRules {
  readonly hasExceptions: boolean
  /** The user has listed names, to mask or to show. */
  readonly hasOwnRules: boolean
  readonly #names: NameList
  readonly #except: NameList
  readonly #fields = new Map<string, Secrecy | null>()
  readonly #cookies = new Map<string, Secrecy | null>()

  constructor(names: NameList, except: NameList) {
    const spelled = (name: string | RegExp): string | RegExp =>
      typeof name === 'string' ? ` ${wordsOf(name)} ` : name
    this.#names = names.map(spelled)
    this.#except = except.map(spelled)
    this.hasExceptions = except.length > 0
    this.hasOwnRules = names.length + except.length > 0
  }

  /** `parent` is the secrecy of the object that has this field. */
  field(name: string, parent?: Secrecy): Secrecy | undefined {
    if (parent === 'cookie' || parent === 'set-cookie') return this.cookie(name)
    const known = this.#fields.get(name)
    const own =
      (known === undefined ? remember(this.#fields, name, this.#judge(name)) : known) ?? undefined
    if (parent === undefined || parent === 'excepted') return own
    if (parent === 'errors') return own === 'strong' ? 'inside' : own
    if (parent === 'strong' || parent === 'inside') {
      if (own === 'weak' || own === 'auth') return 'inside'
      return own ?? (describes(name) ? undefined : 'inside')
    }
    return own ?? (parent === 'weak' && !describes(name) ? 'weak' : undefined)
  }

  /** The secrecy of a list's items. */
  item(parent: Secrecy | undefined): Secrecy | undefined {
    if (parent === 'errors') return undefined
    return parent === 'strong' ? 'inside' : parent
  }

  cookie(name: string): Secrecy {
    const known = this.#cookies.get(name)
    if (known) return known
    const own = this.field(name)
    const isSettled = own === 'strong' || own === 'listed' || own === 'excepted'
    return remember(this.#cookies, name, isSettled ? own : secrecyOfCookie(name))
  }

  #judge(name: string): Secrecy | null {
    if (this.hasOwnRules) {
      const words = ` ${wordsOf(name)} `
      // An exception names a value by its last words, so that `jwt` does not show `JWT_SECRET`.
      const isExcepted = (it: string | RegExp): boolean =>
        typeof it === 'string' ? words.endsWith(it) : name.search(it) >= 0
      const isListed = (it: string | RegExp): boolean =>
        typeof it === 'string' ? words.includes(it) : name.search(it) >= 0
      if (this.#except.some(isExcepted)) return 'excepted'
      if (this.#names.some(isListed)) return 'listed'
    }
    return secrecyOfName(name) ?? null
  }
}

function remember<T>(cache: Map<string, unknown>, name: string, value: T): T {
  if (cache.size >= MAX_REMEMBERED) cache.clear()
  if (name.length <= 100) cache.set(name, value)
  return value
}
