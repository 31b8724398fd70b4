import { withTimeout } from '../../events/timeout.ts'
import { withRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import type { Recording } from '../../profiler/recording.ts'

type Chunk = Uint8Array
type Read = Promise<ReadableStreamReadResult<Chunk>>

/** Enough turns for a body that is already in memory; no timer or I/O can run in between. */
const MICROTASK_TURNS = 12
const MAX_WHOLE_BYTES = 8 * 1024 * 1024

export interface StreamWatcher {
  chunk(chunk: Chunk): void
  /** The stream waits for the returned promise, and fails if that does. */
  end(aborted: boolean): Promise<void> | undefined
}

/** A body, with those of its first chunks that could be read without waiting. */
export interface OpenedStream {
  reader: ReadableStreamDefaultReader<Chunk>
  chunks: Chunk[]
  /** The read that is under way; `undefined` if none is. */
  reading: Read | undefined
  /** `chunks` is the whole body. */
  complete: boolean
}

/**
 * Middleware such as `cors()` turns a plain string into a stream. Two reads that do not wait tell
 * that from a real one, which is also how node-server decides on a Content-Length.
 */
export async function openStream(body: ReadableStream<Chunk>): Promise<OpenedStream> {
  const reader = body.getReader()
  const chunks: Chunk[] = []
  while (chunks.length < 2) {
    const reading = reader.read()
    let result: Awaited<Read> | undefined
    reading.then((settled) => {
      result = settled
    }, noop)
    for (let turn = 0; turn < MICROTASK_TURNS && !result; turn++) await undefined
    if (!result) return { reader, chunks, reading, complete: false }
    if (result.done) return { reader, chunks, reading, complete: true }
    chunks.push(result.value)
  }
  return { reader, chunks, reading: undefined, complete: false }
}

/**
 * For a body whose length is known, on a runtime where no read is answered without a turn of the
 * event loop. One that is in memory has been read whole before any timer can fire.
 */
export async function openSizedStream(
  body: ReadableStream<Chunk>,
  length: number,
): Promise<OpenedStream> {
  const reader = body.getReader()
  const chunks: Chunk[] = []
  if (length > MAX_WHOLE_BYTES) return { reader, chunks, reading: undefined, complete: false }
  let reading: Read | undefined
  let isLate = false
  async function readAll(): Promise<boolean> {
    for (;;) {
      reading = reader.read()
      // `resumeStream` meets a failure again, and passes it on.
      const result = await reading.catch(noop)
      if (!result || isLate) return false
      if (result.done) return true
      chunks.push(result.value)
    }
  }
  const complete = await withTimeout(readAll(), 1, () => {
    isLate = true
    return false
  })
  return { reader, chunks: complete ? [Buffer.concat(chunks)] : chunks, reading, complete }
}

/** A stream of the chunks already read, then the rest. It reads on demand, inside the recording. */
export function resumeStream(
  opened: OpenedStream,
  recording: Recording,
  watcher: StreamWatcher | undefined,
): ReadableStream<Chunk> {
  const { reader, chunks, complete } = opened
  let { reading } = opened
  let cancelled = false
  const source: UnderlyingDefaultSource<Chunk> = {
    start(controller) {
      for (const chunk of chunks) controller.enqueue(chunk)
      if (complete) controller.close()
    },
    async pull(controller) {
      const read = reading ?? withRecording(recording, () => reader.read())
      reading = undefined
      const result = await read.catch(async (exception) => {
        const failure = { c: recording.target.c, error: 'exception', exception } as const
        contain(CORE, () => recording.emit('dispatch.error', failure), recording)
        await watcher?.end(true)
        throw exception
      })
      if (cancelled) return
      if (result.done) {
        await watcher?.end(false)
        controller.close()
      } else {
        watcher?.chunk(result.value)
        controller.enqueue(result.value)
      }
    },
    cancel(reason) {
      cancelled = true
      try {
        return withRecording(recording, () => reader.cancel(reason))
      } finally {
        watcher?.end(true)?.catch(noop)
      }
    },
  }
  return new ReadableStream(source, { highWaterMark: 0 })
}

function noop(): void {}
