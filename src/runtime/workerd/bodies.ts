import { inspect } from 'node:util'
import type { BodySupport } from '../types.ts'

declare const FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>

export const bodies: BodySupport = {
  // workerd compresses such a body as it sends it, unless the response was made with
  // `encodeBody: 'manual'`. That option cannot be read back, so a copy could be compressed twice.
  isOpaque: ({ headers }) => (headers.get('content-encoding') ?? 'identity') !== 'identity',

  // No property gives it, but a stream shows it when it is printed.
  lengthOf(body) {
    const digits = /\[length\]: (\d+)n/.exec(inspect(body))?.[1]
    return digits === undefined ? undefined : Number(digits)
  },

  withLength: (body, length) => body.pipeThrough(new FixedLengthStream(length)),
}
