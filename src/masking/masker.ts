import type { Context } from 'hono'
import type { Json } from '../snapshot/types.ts'
import {
  findInBody,
  findInCachedBody,
  findInFields,
  findInHeaders,
  findInOutgoingHeaders,
  findInParams,
  findInUrl,
  type HeaderValues,
} from './find/request.ts'
import { type SearchOptions, ValueSearch } from './find/values.ts'
import { type MaskedBody, maskBody } from './formats/body.ts'
import { maskEnvironment } from './formats/environment.ts'
import { type FormField, FormMask } from './formats/form.ts'
import { isSecretLabel } from './formats/log-label.ts'
import { type CallValues, findInCall, maskCall } from './formats/service-call.ts'
import { maskSource } from './formats/source-code.ts'
import { type NamedSetTest, ParamMask } from './formats/sql-params.ts'
import type { Redaction } from './redaction.ts'
import { Secrets } from './secrets.ts'

/**
 * All masking for one request, job or command. It knows which names are secret, which is the same
 * for the whole app, and the secret values that this request has met. The `find…` methods add to
 * those values, and the `mask…` methods hide them.
 */
export class Masker {
  readonly #redaction: Redaction
  readonly #secrets = new Secrets()
  #valueSearch: ValueSearch | undefined

  constructor(redaction: Redaction) {
    this.#redaction = redaction
  }

  isSecret(name: string): boolean {
    return this.#redaction.isSecret(name)
  }

  /** Whether a logged text announces a secret, as `'token:'` does in `console.log('token:', x)`. */
  isSecretLabel(text: string): boolean {
    return isSecretLabel(text, this.#redaction)
  }

  addSecret(value: string): void {
    this.#secrets.add(value)
  }

  findInHeaders(headers: HeaderValues): void {
    findInHeaders(headers, this.#secrets, this.#redaction)
  }

  findInOutgoingHeaders(headers: HeaderValues): void {
    findInOutgoingHeaders(headers, this.#secrets, this.#redaction)
  }

  findInUrl(url: string): void {
    findInUrl(url, this.#secrets, this.#redaction)
  }

  findInParams(params: Record<string, string>): void {
    findInParams(params, this.#secrets, this.#redaction)
  }

  findInFields(fields: Iterable<[string, unknown]>): void {
    findInFields(fields, this.#secrets, this.#redaction)
  }

  findInBody(text: string, contentType: string): void {
    findInBody(text, contentType, this.#secrets, this.#redaction)
  }

  findInCachedBody(c: Context): Promise<void> {
    return findInCachedBody(c, this.#secrets, this.#redaction)
  }

  findInValue(value: unknown, options?: SearchOptions): void {
    this.#valueSearch ??= new ValueSearch(this.#secrets, this.#redaction)
    this.#valueSearch.search(value, options)
  }

  findInCall(call: CallValues): void {
    findInCall(call, this)
  }

  /** `isCut` says that the text may end in the middle of a secret. */
  maskText(text: string, isCut = false): string {
    return this.#secrets.maskText(this.#redaction.maskText(text), isCut)
  }

  /** Hides the known values in a snapshot, whose secret names were masked as it was taken. */
  maskSnapshot<T extends Json>(snapshot: T): T {
    return this.#secrets.mask(snapshot)
  }

  /** A `Cookie` header, or with `firstOnly` a `Set-Cookie` header. */
  maskCookies(header: string, firstOnly: boolean): string {
    return this.#redaction.maskCookies(header, firstOnly)
  }

  maskBody(text: string, contentType: string): MaskedBody {
    return maskBody(text, contentType, this.#redaction)
  }

  maskSource(lines: string[]): string[] {
    return maskSource(lines, (name) => this.isSecret(name))
  }

  maskEnvironment(variables: Record<string, string | undefined>): Record<string, string> {
    return maskEnvironment(variables, this)
  }

  /** `captured` holds a snapshot of each of the call's values. */
  maskCall(captured: unknown[], call: CallValues): unknown[] {
    return maskCall(captured, call, this)
  }

  /** A mask for one statement, which remembers what it hid. */
  forStatement(isNamedSet: NamedSetTest): ParamMask {
    return new ParamMask(this, isNamedSet)
  }

  /** A mask for one validation. If its fields are cookies, give the masked `Cookie` header. */
  forForm(fields: FormField[], maskedCookies = ''): FormMask {
    return new FormMask(fields, maskedCookies, this.#redaction)
  }
}
