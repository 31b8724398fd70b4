import { MASK } from '../mask.ts'
import type { Judge } from '../rules/judge.ts'
import type { Secrecy } from '../rules/names.ts'

const MAX_QUOTED_SECRETS = 20
const MAX_QUOTED_LENGTH = 200

export interface FormField {
  path: string[]
  /** Its value, if that is a string or a number. */
  text: string | undefined
}

/** Masks the fields of one validation, and the messages that quote them. */
export class FormMask {
  readonly #root: Secrecy | undefined
  readonly #judge: Judge
  readonly #secrets: string[]
  readonly #quotable: string[]
  readonly #names: Set<string>

  constructor(fields: FormField[], areCookies: boolean, judge: Judge) {
    this.#root = areCookies ? 'cookie' : undefined
    this.#judge = judge
    this.#names = new Set(fields.flatMap(({ path }) => path))
    this.#secrets = fields.flatMap((it) => (it.text && this.#isSecret(it) ? [it.text] : []))
    this.#quotable = this.#secrets
      .filter((secret) => secret.length <= MAX_QUOTED_LENGTH)
      .slice(0, MAX_QUOTED_SECRETS)
  }

  /** Also true of a field that repeats a secret, as a password's confirmation does. */
  hides(field: FormField): boolean {
    return this.#isSecret(field) || this.#secrets.includes(field.text as string)
  }

  /** Schema libraries quote what they received, which may be too short for `Secrets` to look for. */
  message(message: string): string {
    return this.#quotable.reduce((text, secret) => {
      const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      // A secret that is also a field's name is left where the message may be naming that field.
      const before = this.#names.has(secret)
        ? '(?<=(?:eceived|was|got):? ["\'])'
        : '(?<![\\p{L}\\d])'
      return text.replace(new RegExp(`${before}${literal}(?![\\p{L}\\d])`, 'gu'), MASK)
    }, message)
  }

  #isSecret({ path, text }: FormField): boolean {
    const secrecy = path.reduce<Secrecy | undefined>(
      (parent, name) => (parent === 'listed' ? parent : this.#judge.field(name, parent)),
      this.#root,
    )
    // A list was captured without its name, so its items cannot be judged one by one.
    if (text === undefined) return secrecy === 'strong' || secrecy === 'listed'
    return this.#judge.hides(text, secrecy) || (secrecy === 'cookie' && text !== '')
  }
}
