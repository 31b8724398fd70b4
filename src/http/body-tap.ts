import type { BodyPreview } from '../authoring/scope.ts'

/** Keeps the start of a body that passes by, and counts the rest. */
export class BodyTap {
  size = 0
  /** Set if a chunk could not be added. `preview` then throws it. */
  failure: { fault: unknown } | undefined
  /** Present while it is being filled from a reader of its own. */
  reading: Promise<void> | undefined
  /** Its own reader has not reached the body's end, so `size` is only the least that it can be. */
  isPartial = false
  readonly #limit: number
  readonly #chunks: Uint8Array[] = []

  constructor(limit: number) {
    this.#limit = limit
  }

  get isFull(): boolean {
    return this.size > this.#limit
  }

  add(chunk: unknown): void {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
    if (!(bytes instanceof Uint8Array)) return
    const room = this.#limit - this.size
    // Copied, because the owner may reuse its buffer, and a view would keep all of it alive.
    if (room > 0) this.#chunks.push(Buffer.from(bytes.subarray(0, room)))
    this.size += bytes.byteLength
  }

  preview(declaredSize = 0, limit: number = this.#limit): BodyPreview | null {
    if (this.failure) throw this.failure.fault
    const size = Math.max(this.size, declaredSize)
    if (size === 0) return null
    const start = Buffer.concat(this.#chunks, Math.min(this.size, this.#limit, limit))
    const mayGoOn = this.isPartial && declaredSize === 0
    return { start, size, truncated: start.byteLength < size || mayGoOn }
  }
}

/** The start of a body that is all in memory. A Blob's cannot be read at once, so it is left out. */
export function previewOf(
  body: string | Uint8Array | Blob | null,
  limit: number,
): BodyPreview | null {
  if (typeof body === 'string') {
    const truncated = body.length > limit
    // A slice would keep the whole page alive for as long as its profile.
    const start = truncated ? Buffer.from(body.slice(0, limit)).toString() : body
    return body ? { start, size: Buffer.byteLength(body), truncated } : null
  }
  const size = body instanceof Blob ? body.size : body?.byteLength
  const start = body instanceof Uint8Array ? body.subarray(0, limit) : new Uint8Array()
  return size ? { start, size, truncated: start.byteLength < size } : null
}
