import type { Context } from 'hono'
import { DEFAULT_LIMITS, FinishedSnapshot, snapshot } from '../snapshot/snapshot.ts'
import type { Json, SnapshotLimits, SnapshotMask } from '../snapshot/types.ts'
import { findInBindings } from './find/bindings.ts'
import {
  findInBody,
  findInCachedBody,
  findInHeaders,
  findInParams,
  findInUrl,
  type HeaderValues,
} from './find/request.ts'
import { type MaskedBody, maskBody } from './formats/body.ts'
import { maskCookies } from './formats/cookies.ts'
import { maskEnvironment } from './formats/environment.ts'
import { type FormField, FormMask } from './formats/form.ts'
import { maskLabelled } from './formats/log-label.ts'
import { type CallValues, findInCall, maskCall } from './formats/service-call.ts'
import { maskSource } from './formats/source-code.ts'
import { type NamedSetTest, ParamMask } from './formats/sql-params.ts'
import { constants, maskKnownIn } from './known/in-snapshot.ts'
import { type MaskOptions, Secrets } from './known/secrets.ts'
import { partsOf } from './known/spellings.ts'
import { MASK } from './mask.ts'
import type { Environment, Redaction } from './redaction.ts'
import type { Judge } from './rules/judge.ts'
import type { Secrecy } from './rules/names.ts'
import { namesTokenStore } from './rules/token-stores.ts'
import { isSecretValue, looksLikeCredential, VERDICT } from './rules/values.ts'
import { MAX_HARMLESS_LENGTH } from './text/harmless.ts'
import { maskText } from './text/index.ts'

/** A list of rows with a token in each must not crowd out the request's own secrets. */
const MAX_FOUND_IN_PASSING = 300
const SEARCH_LIMITS = { depth: 4, breadth: 100, stringLength: 2000, bytes: 8000 }

/**
 * All masking for one request, job or command, in two steps. As a value is read, its names and
 * shapes give secrets away: they are masked there, and become known. Once all is collected,
 * `finish` masks the known secrets wherever else they stand.
 */
export class Masker implements Judge, SnapshotMask<Secrecy> {
  readonly redaction: Redaction
  readonly secrets = new Secrets()
  #room = MAX_FOUND_IN_PASSING
  /** A body is met several times in a row: as it is searched, described and stored. */
  #lastLong: { text: string; masked: string } | undefined
  /** So is the `Cookie` header, the last time in its masked form. */
  #lastCookies: { text: string; masked: string } | undefined

  constructor(redaction: Redaction) {
    this.redaction = redaction
  }

  field(name: string, parent?: Secrecy): Secrecy | undefined {
    return this.redaction.isOn ? this.redaction.names.field(name, parent) : undefined
  }

  item(parent: Secrecy | undefined): Secrecy | undefined {
    return this.redaction.names.item(parent)
  }

  hides(value: unknown, secrecy: Secrecy | undefined): boolean {
    if (!this.redaction.isOn || !isSecretValue(value, secrecy)) return false
    if (typeof value === 'object' || this.secrets.values.size >= this.#room) return true
    const text = String(value)
    // Beside a secret there is often something harmless, such as the host among `credentials`.
    if (VERDICT.test(text) || (secrecy === 'inside' && !looksLikeCredential(text))) return true
    // What a weak name's cookie signs may be an id, which is no secret.
    for (const part of secrecy === 'weak' && !text.includes(' ') ? [text] : partsOf(text))
      this.secrets.add(part)
    return true
  }

  replacement(value: unknown, secrecy: Secrecy, isOpaque = false): string | undefined {
    const isSecret = isOpaque ? this.#isStrong(secrecy) : this.hides(value, secrecy)
    return isSecret ? MASK : undefined
  }

  text(text: string, secrecy?: Secrecy): string {
    if (!this.redaction.isOn || secrecy === 'excepted') return text
    if (secrecy === 'set-cookie') return maskCookies(text, true, this)
    if (secrecy === 'cookie') {
      let last = this.#lastCookies
      if (text !== last?.text && text !== last?.masked)
        last = this.#lastCookies = { text, masked: maskCookies(text, false, this) }
      return (last as { masked: string }).masked
    }
    if (text.length > MAX_HARMLESS_LENGTH) {
      if (this.#lastLong?.text !== text) this.#lastLong = { text, masked: maskText(text, this) }
      return this.#lastLong.masked
    }
    const { harmless } = this.redaction
    if (harmless.has(text)) return text
    const masked = maskText(text, this)
    if (masked === text) harmless.add(text)
    return masked
  }

  isSecret(name: string): boolean {
    return this.#isStrong(this.field(name))
  }

  /** Masks the value everywhere, inside names too. */
  addSecret(value: string): void {
    if (this.redaction.isOn) this.secrets.add(value, true)
  }

  /** `isCut` says that the text may end in the middle of a secret. */
  maskText(text: string, isCut = false): string {
    return this.maskKnown(this.text(text), { isCut })
  }

  maskKnown(text: string, options?: MaskOptions): string {
    return this.secrets.maskText(this.#appSecrets().maskText(text, options), options)
  }

  /** Masks the known secrets in a snapshot. It is walked again only if its text may hold one. */
  finish({ value, text, isCut }: FinishedSnapshot): Json {
    if (!text && !isCut) return value
    const mayHoldOne = isCut || this.secrets.mayBeIn(text) || this.#appSecrets().mayBeIn(text)
    return mayHoldOne ? maskKnownIn(value, this) : value
  }

  /**
   * A snapshot of data that is the same for every request, such as the config. It is masked now and
   * never searched again. Its secrets are the app's, and are masked in every profile.
   */
  captureConstant(value: unknown, limits: Partial<SnapshotLimits> = {}): FinishedSnapshot {
    const taken = this.#asApp((app) => snapshot(value, app, { ...DEFAULT_LIMITS, ...limits }))
    const masked = new Masker(this.redaction).finish(taken)
    if (typeof masked === 'object' && masked !== null) constants.add(masked)
    return new FinishedSnapshot(masked, taken.bytes)
  }

  /** Call it before a profile is built, and before searching the request for its own secrets. */
  beginProfile(): void {
    this.#room = this.secrets.values.size + MAX_FOUND_IN_PASSING
    this.#lastLong = this.#lastCookies = undefined
    const stale = this.redaction.takeStaleSources()
    if (stale?.environment) this.maskEnvironment(stale.environment())
    if (stale?.config) this.#asApp((app) => snapshot(stale.config, app))
  }

  findInHeaders(headers: HeaderValues): void {
    findInHeaders(headers, this)
  }

  findInUrl(url: string): void {
    findInUrl(url, this)
  }

  findInParams(params: Record<string, string>): void {
    findInParams(params, this)
  }

  findInFields(fields: Iterable<[string, unknown]>): void {
    for (const [name, value] of fields) this.hides(value, this.field(name))
  }

  findInBody(body: Uint8Array | string, contentType: string): void {
    findInBody(body, contentType, this)
  }

  findInCachedBody(c: Context): Promise<void> {
    return findInCachedBody(c, this)
  }

  findInBindings(bindings: unknown): void {
    findInBindings(bindings, this.redaction.searchedBindings, (variables) =>
      this.maskEnvironment(variables),
    )
  }

  /** In a store with a name such as `SESSIONS`, a key that is a bare credential is a secret. */
  findInKey(store: string, key: string): void {
    if (namesTokenStore(store) && this.field(store) !== 'excepted' && !/[:/]/.test(key))
      this.hides(key, 'weak')
  }

  findInValue(value: unknown): void {
    snapshot(value, this, SEARCH_LIMITS)
  }

  findInCall(call: CallValues): void {
    findInCall(call, this)
  }

  /** Forms, XML and HTML. */
  maskBody(text: string, contentType: string): MaskedBody {
    return maskBody(text, contentType, this)
  }

  /** The value that a log call gives after a text, as in `console.log('token:', value)`. */
  maskLabelled(label: string, value: unknown): unknown {
    return maskLabelled(label, value, this)
  }

  maskSource(lines: string[]): string[] {
    return this.redaction.isOn ? maskSource(lines, this) : lines
  }

  /** Text that has been masked by rules of its own. Only known secrets are still looked for in it. */
  verbatim(text: string): FinishedSnapshot {
    return new FinishedSnapshot(text, text.length, text)
  }

  maskEnvironment(variables: Environment): Record<string, string> {
    return this.#asApp((app) => maskEnvironment(variables, app))
  }

  /** `captured` holds a snapshot of each of the call's values. */
  maskCall(captured: unknown[], call: CallValues): unknown[] {
    return maskCall(captured, call, this)
  }

  /** A mask for one statement, which remembers what it hid. */
  forStatement(isNamedSet: NamedSetTest): ParamMask {
    return new ParamMask(this, isNamedSet)
  }

  /** A mask for one validation. */
  forForm(fields: FormField[], areCookies: boolean): FormMask {
    return new FormMask(fields, areCookies, this)
  }

  #isStrong(secrecy: Secrecy | undefined): boolean {
    return secrecy === 'strong' || secrecy === 'inside' || secrecy === 'listed'
  }

  /** The secrets that `read` meets become the app's, and this request's own play no part. */
  #asApp<T>(read: (app: Masker) => T): T {
    const app = new Masker(this.redaction)
    const result = read(app)
    for (const secret of app.secrets.values) this.redaction.addSecret(secret)
    return result
  }

  #appSecrets(): Secrets {
    if (!this.redaction.wasRead) this.beginProfile()
    return this.redaction.secrets
  }
}
