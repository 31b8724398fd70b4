import { types } from 'node:util'
import { runtime } from '../../src/runtime/index.ts'
import type { CallBodies } from './call-bodies.ts'

/** Of a larger Blob, which may be a file on disk, only the start is read. */
const MAX_BLOB_BYTES = 4 * 1024 * 1024

/** The `body` option of `fetch`, if it can be read at once. */
export function bytesOf(body: unknown): string | ArrayBufferView | undefined {
  if (typeof body === 'string' || ArrayBuffer.isView(body)) return body
  if (types.isAnyArrayBuffer(body)) return new Uint8Array(body)
  return body instanceof URLSearchParams ? body.toString() : undefined
}

export async function startOf(blob: Blob): Promise<Uint8Array> {
  const start = blob.size > MAX_BLOB_BYTES ? blob.slice(0, MAX_BLOB_BYTES) : blob
  return new Uint8Array(await start.arrayBuffer())
}

async function readBlob(blob: Blob, { request, sentAll }: CallBodies): Promise<void> {
  // Reading a pipe or a device, which Bun also offers as a Blob, would take bytes from the call.
  if (!Number.isFinite(blob.size)) return
  request.given = { ...(blob.type && { type: blob.type }), size: blob.size }
  sentAll(await startOf(blob))
}

/** A profile never holds an uploaded file, so the form is encoded with a byte in place of each. */
async function readForm(form: FormData, { request, sentAll }: CallBodies): Promise<void> {
  const copy = new FormData()
  let leftOut = 0
  for (const [name, value] of form) {
    if (typeof value === 'string' || value.size === 0) copy.append(name, value)
    else {
      copy.append(name, new File(['-'], value.name, { type: value.type }))
      if (Number.isFinite(value.size)) leftOut += value.size - 1
    }
  }
  const encoded = new Response(copy)
  const type = encoded.headers.get('content-type') ?? 'multipart/form-data'
  const bytes = new Uint8Array(await encoded.arrayBuffer())
  request.given = { type, size: bytes.length + leftOut }
  sentAll(bytes)
}

function readLater(body: unknown, bodies: CallBodies): Promise<void> | undefined {
  if (body instanceof Blob) return readBlob(body, bodies)
  if (body instanceof FormData) return readForm(body, bodies)
  if (!(body instanceof Request)) return undefined
  return runtime.peekRequestBody?.(body)?.then((blob) => readBlob(blob, bodies))
}

/**
 * Reads what `fetch` was given to send, on a runtime that does not show the wire. A stream is left
 * alone: to see it, we would have to hand `fetch` another.
 */
export function readGivenBody(body: unknown, bodies: CallBodies): void {
  if (body == null) return
  const bytes = bytesOf(body)
  if (body instanceof URLSearchParams)
    bodies.request.given = { type: 'application/x-www-form-urlencoded;charset=UTF-8' }
  if (bytes !== undefined) {
    bodies.sentAll(bytes)
    return
  }
  const reading = readLater(body, bodies)
  // `fetch` reports a file that cannot be read.
  reading?.catch(() => {})
  bodies.missedSent()
  // A request's `body` is not asked for, since that changes how Bun sends it.
  if (!(body instanceof Request) || body.headers.has('content-type')) bodies.expectSent()
}
