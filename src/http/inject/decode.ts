import { once } from 'node:events'
import type { Transform } from 'node:stream'
import zlib from 'node:zlib'

/** As lenient as a browser is with a body that is cut short. */
const ZLIB = { finishFlush: zlib.constants.Z_SYNC_FLUSH }
const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform }

const DECODERS: Record<string, ((first: Uint8Array) => Transform) | undefined> = {
  gzip: () => zlib.createGunzip(ZLIB),
  'x-gzip': () => zlib.createGunzip(ZLIB),
  // Servers send both forms under this name; the low bits of a zlib header are 8.
  deflate: ([first = 0]) =>
    (first & 0x0f) === 8 ? zlib.createInflate(ZLIB) : zlib.createInflateRaw(ZLIB),
  br: () => zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH }),
  zstd: createZstdDecompress && (() => createZstdDecompress()),
}

/** A stream that undoes a Content-Encoding chunk by chunk, or `undefined` for an unknown one. */
export function decoderFor(coding: string): TransformStream<Uint8Array, Uint8Array> | undefined {
  const create = Object.hasOwn(DECODERS, coding) ? DECODERS[coding] : undefined
  if (!create) return undefined
  let decoder: Transform | undefined
  let ended: Promise<unknown> | undefined
  return new TransformStream({
    transform(chunk, controller) {
      if (chunk.length === 0) return undefined
      if (!decoder) {
        const created = create(chunk)
        created.on('data', (decoded) => {
          try {
            controller.enqueue(decoded)
          } catch {
            // The reader has left.
            created.destroy()
          }
        })
        ended = once(created, 'end').catch((fault) => controller.error(fault))
        decoder = created
      }
      return new Promise((resolve) => decoder?.write(chunk, () => resolve()))
    },
    async flush() {
      decoder?.end()
      await ended
    },
  })
}
