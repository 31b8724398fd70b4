import zlib from 'node:zlib'
import type { BodyPreview } from '../authoring/scope.ts'

const OPTIONS = { maxOutputLength: 32 * 1024 * 1024 }

type Decode = (bytes: Uint8Array, options: typeof OPTIONS) => Uint8Array

function decoderFor(coding: string, [first = 0]: Uint8Array): Decode | undefined {
  if (coding === 'gzip' || coding === 'x-gzip') return zlib.gunzipSync
  // Servers send both forms under this name; the low bits of a zlib header are 8.
  if (coding === 'deflate') return (first & 0x0f) === 8 ? zlib.inflateSync : zlib.inflateRawSync
  if (coding === 'br') return zlib.brotliDecompressSync
  return coding === 'zstd' ? Reflect.get(zlib, 'zstdDecompressSync') : undefined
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
      (bytes, coding) => bytes && decoderFor(coding, bytes)?.(bytes, OPTIONS),
      start,
    )
  } catch {
    return undefined
  }
}
