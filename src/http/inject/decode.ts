import { once } from 'node:events'
import type { Transform } from 'node:stream'
import { decoderFor } from '../decoded-body.ts'

/** A stream that undoes a Content-Encoding chunk by chunk, or `undefined` for an unknown one. */
export function decodingStream(
  coding: string,
): TransformStream<Uint8Array, Uint8Array> | undefined {
  if (!decoderFor(coding)?.create) return undefined
  let decoder: Transform | undefined
  let ended: Promise<unknown> | undefined
  return new TransformStream({
    transform(chunk, controller) {
      if (chunk.length === 0) return undefined
      if (!decoder) {
        const known = decoderFor(coding, chunk[0])
        // As lenient as a browser is with a body that is cut short.
        const created = known?.create?.({ finishFlush: known.flush }) as Transform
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
