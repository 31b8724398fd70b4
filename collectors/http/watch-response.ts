import { contain } from '../../src/authoring/internal.ts'
import { runtime } from '../../src/runtime/index.ts'
import { wrapOnInstance } from '../patching/patches.ts'
import type { CallBodies } from './call-bodies.ts'
import type { Call } from './calls.ts'
import { startOf } from './given-body.ts'
import { headersFrom } from './messages.ts'
import { type Branch, watchStream } from './watch-stream.ts'

// Where `fetch` does not show the wire, a body is seen as the app reads it. A copy of the response
// would lose its `url` and `type`, and a clone would buffer, so the app keeps the very object, with
// its reading methods wrapped.

interface Watched {
  call: Call
  bodies: CallBodies
  signal: AbortSignal | null | undefined
}

/** The first branch of a body. Whichever branch is ahead supplies the bytes. */
function branchOf({ call, bodies, signal }: Watched): Branch {
  let open = 0
  function branchAt(start: number): Branch {
    let position = start
    let isCancelled = false
    open++
    return {
      read(chunk) {
        if (!ArrayBuffer.isView(chunk)) return
        const known = Math.max(bodies.response.tap.size - position, 0)
        const { buffer, byteOffset, byteLength } = chunk
        position += byteLength
        if (known < byteLength)
          bodies.received(new Uint8Array(buffer, byteOffset + known, byteLength - known))
      },
      ended() {
        if (isCancelled) return
        bodies.receivedAll()
        call.end()
      },
      failed: (error) => call.rejected(error, signal),
      cancelled() {
        if (!isCancelled && --open === 0) call.cutShort(null, { aborted: true })
        isCancelled = true
      },
      fork: () => branchAt(position),
    }
  }
  return branchAt(0)
}

function watch(response: Response, branch: Branch, target: Watched, isClone = false): void {
  const { call, bodies } = target
  let isTeed = isClone
  const prototype: Response = Object.getPrototypeOf(response)
  let stream: ReadableStream | null = null
  // Only when the app asks: on Bun, asking turns a body into a stream.
  Reflect.defineProperty(response, 'body', {
    configurable: true,
    get() {
      const body = Reflect.get(prototype, 'body', response)
      if (body && body !== stream) contain('http', () => watchStream(body, branch))
      stream = body
      call.reading()
      return body
    },
  })
  const failed = (error: unknown): never => {
    branch.failed(error)
    throw error
  }
  const readAll = <Result extends ArrayBuffer | Uint8Array>(result: Result): Result => {
    // With a position of its own, in case the runtime has read through the watched stream.
    branchOf(target).read(result instanceof Uint8Array ? result : new Uint8Array(result))
    branch.ended()
    return result
  }
  const wrap = (name: string, watched: (read: () => Promise<never>) => Promise<unknown>): void =>
    wrapOnInstance(response, name, (original) => () => {
      const read = (): Promise<never> => original.call(response)
      call.reading()
      return response.bodyUsed || stream?.locked ? read() : watched(read)
    })

  for (const name of ['arrayBuffer', 'bytes']) wrap(name, (read) => read().then(readAll, failed))
  // What these give is not what was sent, so the bytes are read, and the runtime then parses those.
  for (const name of ['text', 'json', 'formData'] as const) {
    wrap(name, async () => {
      const bytes = await prototype.arrayBuffer.call(response).then(readAll, failed)
      const isNull = name === 'json' && bytes.byteLength === 0 && !stream && !isTeed
      if (isNull && runtime.readsEmptyJsonAsNull && response.url) return null
      const type = response.headers.get('content-type')
      return new Response(bytes, { headers: type ? { 'content-type': type } : {} })[name]()
    })
  }
  wrap('blob', (read) =>
    read().then((blob: Blob) => {
      bodies.response.given = { size: blob.size }
      startOf(blob).then(readAll, branch.failed)
      return blob
    }, failed),
  )
  wrapOnInstance(response, 'clone', (clone) => () => {
    const copy = clone.call(response)
    isTeed = true
    contain('http', () => watch(copy, branch.fork(), target, true))
    return copy
  })
}

/** Records a response, and then its body as the app reads it. */
export function watchResponse(response: Response, call: Call, signal: Watched['signal']): void {
  // A mock may give any value, with any object for its headers.
  const { status = 0, headers, redirected } = response ?? {}
  call.answered(status, headersFrom(Array.from(headers ?? []).flat()))
  if (redirected) call.row.redirected = true
  call.endAtHeaders()
  const { bodies } = call
  if (!bodies || bodies.hasEnded) return
  const target = { call, bodies, signal }
  bodies.response.isDecoded = true
  // A mock may be any value, or one response that is given again and again.
  const isResponse = Object.prototype.toString.call(response) === '[object Response]'
  if (isResponse && !Object.hasOwn(response, 'body')) watch(response, branchOf(target), target)
  else bodies.response.isUnseen = true
}
