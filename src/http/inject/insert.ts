import { currentRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { BodyTap } from '../body-tap.ts'

const PAGE_END = /<\/body\s*>\s*(<\/html\s*>\s*)?$/i
const TAIL = 256

/** Bytes as one character each, which is enough to find ASCII in any encoding that extends it. */
export function asLatin1(bytes: Uint8Array, from: number, to?: number): string {
  const { buffer, byteOffset, length } = bytes.subarray(from, to)
  return Buffer.from(buffer, byteOffset, length).toString('latin1')
}

export const textOf = (page: string | Uint8Array): string =>
  typeof page === 'string' ? page : asLatin1(page, 0)

export function hasUtf16Mark([first, second]: Uint8Array | number[]): boolean {
  return (first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)
}

/**
 * Puts the tag before `</body>` where that really ends the page, and otherwise after the last byte,
 * where browsers still run it. So the page needs no parsing, and a `</body>` in a script is safe.
 */
export function insertTag(page: string | Uint8Array, tag: string): string | Uint8Array {
  const tail = typeof page === 'string' ? page.slice(-TAIL) : asLatin1(page, -TAIL)
  const at = page.length - (PAGE_END.exec(tail)?.[0].length ?? 0)
  return insertAt(page, at, tag)
}

export function insertAt(page: string | Uint8Array, at: number, tag: string): string | Uint8Array {
  if (typeof page === 'string') return page.slice(0, at) + tag + page.slice(at)
  return Buffer.concat([page.subarray(0, at), Buffer.from(tag), page.subarray(at)])
}

/** Passes each chunk on at once, and adds what `tagFor` makes of the page's start after the last. */
export function appendTag(
  headSize: number,
  tagFor: (head: Uint8Array | string) => string | undefined,
): TransformStream<Uint8Array, Uint8Array> {
  const head = new BodyTap(headSize)
  // A stream's callbacks run in the context of whoever reads it.
  const recording = currentRecording()
  return new TransformStream({
    transform(chunk, controller) {
      if (!head.isFull) contain(CORE, () => head.add(chunk), recording)
      controller.enqueue(chunk)
    },
    flush(controller) {
      const tag = contain(CORE, () => tagFor(head.preview()?.start ?? ''), recording)
      if (tag) controller.enqueue(Buffer.from(tag))
    },
  })
}
