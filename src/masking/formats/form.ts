import { MASK } from '../mask-text.ts'
import type { Redaction } from '../redaction.ts'

const MAX_QUOTED_SECRETS = 20
const MAX_QUOTED_LENGTH = 200

export interface FormField {
  path: string[]
  /** Its value, if that is a string or a number. */
  text: string | undefined
}

/** Masks the fields of one validation, and the messages that quote them. */
export class FormMask {
  readonly #cookies: Set<string>
  readonly #redaction: Redaction
  readonly #secrets: string[]
  readonly #quotable: string[]

  constructor(fields: FormField[], maskedCookies: string, redaction: Redaction) {
    this.#cookies = new Set(maskedCookies.split(';').map((pair) => pair.trim()))
    this.#redaction = redaction
    this.#secrets = fields.flatMap((it) => (it.text && this.#hasSecretName(it) ? [it.text] : []))
    this.#quotable = this.#secrets
      .filter((secret) => secret.length <= MAX_QUOTED_LENGTH)
      .slice(0, MAX_QUOTED_SECRETS)
  }

  /** Also true of a field that repeats a secret, as a password's confirmation does. */
  hides(field: FormField): boolean {
    if (field.text === '') return false
    return this.#hasSecretName(field) || this.#secrets.includes(field.text as string)
  }

  /** Schema libraries quote what they received, which may be too short for `Secrets` to look for. */
  message(message: string): string {
    return this.#quotable.reduce((text, secret) => {
      const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      return text.replace(new RegExp(`(?<![\\p{L}\\d])${literal}(?![\\p{L}\\d])`, 'gu'), MASK)
    }, message)
  }

  /** Cookies have rules of their own, so one is secret here if it was masked in the header. */
  #hasSecretName({ path }: FormField): boolean {
    return path.some(
      (name) =>
        this.#redaction.isSecret(name) ||
        name.toLowerCase() === 'cookie' ||
        this.#cookies.has(`${name}=${MASK}`),
    )
  }
}
