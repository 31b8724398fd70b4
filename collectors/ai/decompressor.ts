import type { Transform } from 'node:stream'
import { streamDecoders } from '../../src/authoring/internal.ts'

/** Undoes a body's codings as it arrives, off the main thread. A damaged body just ends early. */
export class Decompressor {
  readonly #input: Transform | undefined
  readonly #drained: Promise<unknown>

  constructor(codings: string[], first: Uint8Array, onBytes: (bytes: Uint8Array) => void) {
    const streams = streamDecoders(codings, first[0]) ?? []
    this.#input = streams[0]
    this.#drained = new Promise((resolve) => {
      for (const [index, stream] of streams.entries()) {
        const next = streams[index + 1]
        stream.on('error', resolve)
        if (next) stream.pipe(next)
        else stream.on('data', onBytes).on('end', resolve)
      }
      if (streams.length === 0) resolve(undefined)
    })
  }

  write(bytes: Uint8Array): void {
    if (this.#input?.writable) this.#input.write(Buffer.from(bytes))
  }

  /** Resolves once all that was written has come out. */
  end(): Promise<unknown> {
    this.#input?.end()
    return this.#drained
  }
}
