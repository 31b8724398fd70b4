import type { Transform } from 'node:stream'
import type { BodyPreview } from '../authoring/scope.ts'
import { nodeModule } from '../events/node-module.ts'

const OPTIONS = { maxOutputLength: 32 * 1024 * 1024 }

const MAX_START_LENGTH = 2 * 1024 * 1024

interface Decoder {
  /** Absent for zstd before Node 22.15. */
  decode: ((bytes: Uint8Array, options: object) => Uint8Array) | undefined
  create: ((options?: object) => Transform) | undefined
  /** The `finishFlush` with which input that stops short is no error. */
  flush: number
}

/** How to undo a coding, for a body that begins with the byte `first`. */
export function decoderFor(coding: string, first = 8): Decoder | undefined {
  const zlib = nodeModule('zlib')
  const flush = zlib.constants.Z_SYNC_FLUSH
  if (coding === 'gzip' || coding === 'x-gzip')
    return { decode: zlib.gunzipSync, create: zlib.createGunzip, flush }
  // Servers send both forms under this name; the low bits of a zlib header are 8.
  if (coding === 'deflate')
    return (first & 0x0f) === 8
      ? { decode: zlib.inflateSync, create: zlib.createInflate, flush }
      : { decode: zlib.inflateRawSync, create: zlib.createInflateRaw, flush }
  if (coding === 'br')
    return { decode: zlib.brotliDecompressSync, create: zlib.createBrotliDecompress, flush: 1 }
  if (coding !== 'zstd') return undefined
  const decode = Reflect.get(zlib, 'zstdDecompressSync')
  return { decode, create: Reflect.get(zlib, 'createZstdDecompress'), flush: 1 }
}

/** The codings that a `Content-Encoding` lists, in the order that they were applied. */
export const codingsOf = (header: string | string[] | undefined): string[] =>
  (`${header ?? ''}`.toLowerCase().match(/[\w-]+/g) ?? []).filter((name) => name !== 'identity')

/** A body with its codings undone; `undefined` if it is cut short, damaged or too large. */
export function decodedBody(
  { start, truncated }: BodyPreview,
  codings: string[],
): Uint8Array | string | undefined {
  if (codings.length === 0) return start
  if (truncated || typeof start === 'string') return undefined
  try {
    return codings.reduceRight<Uint8Array | undefined>(
      (bytes, coding) => bytes && decoderFor(coding, bytes[0])?.decode?.(bytes, OPTIONS),
      start,
    )
  } catch {
    return undefined
  }
}

/** As much as can be decoded of a body's first bytes. `isAll` says that none of them was left out. */
export function decodedStart(
  start: Uint8Array,
  codings: string[],
): { bytes: Uint8Array; isAll: boolean } | undefined {
  const undo = (bytes: Uint8Array | undefined, coding: string): Uint8Array | undefined => {
    const decoder = decoderFor(coding, bytes?.[0])
    const options = { maxOutputLength: MAX_START_LENGTH, finishFlush: decoder?.flush }
    return bytes && decoder?.decode?.(bytes, options)
  }
  // zlib gives nothing if the output is too long, so it is asked again with less.
  for (let length = start.length; length > 0; length >>= 2) {
    try {
      const bytes = codings.reduceRight(undo, start.subarray(0, length))
      return bytes && { bytes, isAll: length === start.length }
    } catch (fault) {
      if (!(fault instanceof RangeError)) break
    }
  }
  return undefined
}

/** The streams that undo the codings, in order, for a body that begins with the byte `first`. */
export function streamDecoders(codings: string[], first?: number): Transform[] | undefined {
  const streams = codings
    .toReversed()
    .flatMap((coding, at) => decoderFor(coding, at === 0 ? first : undefined)?.create?.() ?? [])
  return streams.length === codings.length ? streams : undefined
}
