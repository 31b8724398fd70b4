import { descriptorWith, type Method, wrapOnInstance } from '../patching/patches.ts'

/** One way through a body. A clone or a tee makes another, which sees the same bytes again. */
export interface Branch {
  read(chunk: unknown): void
  ended(): void
  failed(error: unknown): void
  cancelled(): void
  fork(): Branch
}

type Source = ReadableStreamDefaultReader | AsyncIterator<unknown>

/** Wraps the methods by which a reader or an iterator gives its next chunk, and gives up. */
function watchSource(source: Source, next: string, stop: string | undefined, branch: Branch): void {
  wrapOnInstance(
    source,
    next,
    (original) =>
      (...args) =>
        original.apply(source, args).then(
          (result: IteratorResult<unknown>) => {
            branch.read(result.value)
            if (result.done) branch.ended()
            return result
          },
          (error: unknown) => {
            // A read also fails when its reader is released, and the stream then goes on.
            if (!/releas|not .*(locked|attached)/i.test(`${Object(error).message}`))
              branch.failed(error)
            throw error
          },
        ),
  )
  if (!stop) return
  wrapOnInstance(source, stop, (original) => (...args) => {
    branch.cancelled()
    return original.apply(source, args)
  })
}

/** A pipe reads out of sight, so it is fed by a stream that reads only when asked, and holds nothing. */
function pipe(
  stream: ReadableStream,
  ...args: Parameters<ReadableStream['pipeTo']>
): Promise<void> {
  const reader = stream.getReader()
  const relay = new ReadableStream(
    {
      start: (controller) => void reader.closed.catch((error) => controller.error(error)),
      async pull(controller) {
        const { done, value } = await reader.read()
        if (done) controller.close()
        else controller.enqueue(value)
      },
      cancel: (reason) => reader.cancel(reason),
    },
    { highWaterMark: 0 },
  )
  return relay.pipeTo(...args).finally(() => {
    try {
      reader.releaseLock()
    } catch {
      // workerd refuses while a read is under way.
    }
  })
}

/** Shows `branch` what the app reads of a stream. It stays the same object, and is never read ahead. */
export function watchStream(stream: ReadableStream, branch: Branch): void {
  // A runtime may build its iterator or its tee on `getReader`.
  let isDelegated = false
  const wrap = (name: string, watched: (original: Method, args: unknown[]) => unknown): void =>
    wrapOnInstance(
      stream,
      name,
      (original) =>
        (...args) =>
          stream.locked ? original.apply(stream, args) : watched(original.bind(stream), args),
    )
  wrap('getReader', (getReader, args) => {
    const reader = getReader(...args)
    if (isDelegated) return reader
    watchSource(reader, 'read', 'cancel', branch)
    return reader
  })
  wrap('values', (values, args) => {
    isDelegated = true
    const iterator = values(...args)
    // An iterator that has its lock makes no other reader.
    isDelegated = !stream.locked
    watchSource(iterator, 'next', Object(args[0]).preventCancel ? undefined : 'return', branch)
    return iterator
  })
  const values = Reflect.get(stream, 'values')
  if (values) Reflect.defineProperty(stream, Symbol.asyncIterator, descriptorWith({}, '', values))
  wrap('cancel', (cancel, args) => {
    branch.cancelled()
    return cancel(...args)
  })
  wrap('tee', (tee) => {
    isDelegated = true
    const [first, second] = tee()
    watchStream(second, branch.fork())
    watchStream(first, branch)
    return [first, second]
  })
  wrap('pipeTo', (_, args) => pipe(stream, ...(args as Parameters<ReadableStream['pipeTo']>)))
  wrap('pipeThrough', (pipeThrough, args) => {
    const { readable, writable } = Object(args[0])
    const isValid = readable instanceof ReadableStream && writable instanceof WritableStream
    if (!isValid || writable.locked) return pipeThrough(...args)
    // Its reader hears of a failure through `readable`.
    pipe(stream, writable, args[1] as StreamPipeOptions).catch(() => {})
    return readable
  })
}
