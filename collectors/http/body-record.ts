import type { BodyPreview, Captured, Scope } from '../../src/authoring/index.ts'
import {
  BodyTap,
  codingsOf,
  decodedStart,
  describeBody,
  maskerOf,
  textOf,
} from '../../src/authoring/internal.ts'
import type { CallBody, HeaderValues } from './data.ts'

/** In bytes. More is kept than is shown, since a token may lie beyond the preview. */
export interface BodyLimits {
  shown: number
  searched: number
}

/** One body of an outgoing call, as far as it has passed. */
export class BodyRecord {
  headers: HeaderValues = {}
  /** The type and size that the body itself gives, for where the headers have none. */
  given: { type?: string; size?: number } = {}
  /** There is a body, or may be one, whatever the headers say. */
  isExpected = false
  isComplete = false
  isUnseen = false
  hasFailed = false
  /** The runtime undid the codings before the bytes came here. */
  isDecoded = false
  readonly tap: BodyTap
  readonly #limits: BodyLimits
  #described: { state: string; body: Captured<CallBody> | null } | undefined

  constructor(limits: BodyLimits) {
    this.#limits = limits
    this.tap = new BodyTap(limits.searched)
  }

  get codings(): string[] {
    return this.isDecoded ? [] : codingsOf(this.headers['content-encoding'])
  }

  /** The work is done again only if more has passed since. */
  describe(scope: Scope): Captured<CallBody> | null {
    const state = `${this.tap.size} ${this.isComplete} ${this.isUnseen} ${this.isExpected} ${this.hasFailed}`
    if (this.#described?.state !== state) {
      const body = this.#body(scope)
      this.#described = { state, body: body && scope.capture(body) }
    }
    return this.#described.body
  }

  #body(scope: Scope): CallBody | null {
    const { headers, given, tap, isComplete } = this
    const contentType = headers['content-type']?.toString() ?? given.type ?? null
    const declared = Number(headers['content-length']) || given.size || 0
    const passed = tap.preview(given.size)
    if (!passed || tap.size === 0) {
      if (declared === 0 && (isComplete || !this.isExpected)) return null
      const gap = this.isUnseen ? 'unseen' : this.hasFailed ? 'unfinished' : 'unread'
      return { contentType, size: declared, text: null, truncated: true, gap }
    }
    const wasCompressed = this.isDecoded && codingsOf(headers['content-encoding']).length > 0
    const size = wasCompressed ? declared || passed.size : Math.max(passed.size, declared)
    const decoded = decodedStart(passed.start as Uint8Array, this.codings)
    const isWhole = isComplete && !passed.truncated && decoded?.isAll === true
    let decodedSize = wasCompressed && isComplete ? passed.size : undefined
    if (this.codings.length > 0 && isWhole) decodedSize = decoded.bytes.length
    return {
      contentType,
      size,
      ...(decodedSize !== undefined && { decodedSize }),
      ...this.#preview(decoded?.bytes, isWhole, contentType, scope),
      ...(!isComplete && { gap: 'unfinished' }),
    }
  }

  #preview(
    bytes: Uint8Array | undefined,
    isWhole: boolean,
    contentType: string | null,
    scope: Scope,
  ): Pick<CallBody, 'text' | 'truncated'> {
    if (!bytes?.length) return { text: null, truncated: true }
    const firstOf = (limit: number): BodyPreview => ({
      start: bytes.subarray(0, limit),
      size: bytes.length,
      truncated: !isWhole || bytes.length > limit,
    })
    const searched = textOf(firstOf(this.#limits.searched), contentType)
    if (searched) maskerOf(scope).findInBody(searched, contentType ?? '')
    const headers: HeaderValues = contentType === null ? {} : { 'content-type': contentType }
    const body = describeBody(firstOf(this.#limits.shown), headers, scope)
    return { text: body?.text ?? null, truncated: body?.truncated ?? true }
  }
}
