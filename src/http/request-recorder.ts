import type { Context, Next } from 'hono'
import { withRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import type { Profiler } from '../profiler/profiler.ts'
import type { Recording } from '../profiler/recording.ts'
import { runtime } from '../runtime/index.ts'
import { BodyTap } from './body-tap.ts'
import { codingsOf } from './decoded-body.ts'
import { emitDispatch, emitEnd } from './lifecycle-events.ts'
import { traceOrpc } from './operations/orpc-tracer.ts'
import {
  RESPONSE_PREVIEW_SIZE,
  RESPONSE_READ_SIZE,
  type RecordedRequest,
} from './request/recorded-request.ts'
import { finishWhenSent, noteStreamEnd } from './response/completion.ts'
import { editableReply, nativeReply, type Reply, responseOf, toResponse } from './response/reply.ts'
import { addOwnHeaders } from './response/server-timing.ts'
import { openSizedStream, openStream, resumeStream, type StreamWatcher } from './response/stream.ts'

/** Not `instanceof`: GraphQL Yoga's responses have a stream class of their own. */
const isStream = (body: unknown): body is ReadableStream =>
  typeof (body as Partial<ReadableStream> | null)?.getReader === 'function'

/** Changes a reply on its way out. `whole` is the body, if all of it is in memory. */
export type ReplyEditor = (reply: Reply, whole: string | Uint8Array | undefined) => void

/** Records one request, from Lantern's middleware until its response is complete. */
export class RequestRecorder {
  readonly recording: Recording
  readonly #profiler: Profiler
  readonly #request: RecordedRequest
  readonly #c: Context

  constructor(profiler: Profiler, request: RecordedRequest) {
    this.#profiler = profiler
    this.#request = request
    this.#c = request.c
    this.recording = profiler.begin(request)
  }

  run(next: Next, edit: ReplyEditor): Promise<void> {
    return withRecording(this.recording, () => this.#run(next, edit))
  }

  async #run(next: Next, edit: ReplyEditor): Promise<void> {
    const { recording } = this
    const request = this.#request
    this.#contain(traceOrpc)
    this.#contain(() => recording.startCollectors())
    try {
      await request.chain.follow(recording, next, () => emitDispatch(recording, request))
    } catch (exception) {
      // Hono hands an `Error` to `onError`; anything else that is thrown passes through here.
      this.#contain(() => emitEnd(recording, request, { exception }, undefined))
      request.status = 500
      this.#finishWhenSent()
      throw exception
    }
    try {
      const responding = this.#respond(edit)
      if (responding) await responding
      const arriving = request.bodyArrival()
      if (arriving) await arriving
    } catch (fault) {
      recording.fail(CORE, fault)
    }
    if (this.#profiler.options.strict && !recording.streamed) await this.#profiler.finish(recording)
    else this.#finishWhenSent()
  }

  /** Returns a promise only if the body has to be read. */
  #respond(edit: ReplyEditor): Promise<void> | undefined {
    const { recording } = this
    const request = this.#request
    const c = this.#c
    const response = responseOf(c)
    request.status = response ? request.statusFor(response) : 500
    recording.headersMs = recording.now()
    this.#contain(() => emitEnd(recording, request, c.error && { exception: c.error }, response))
    const native = response && !request.outgoing ? nativeReply(response) : undefined
    if (native) return native.then((reply) => this.#replace(reply, reply.body, edit))
    const reply = response && editableReply(c, response, request.outgoing)
    if (reply && isStream(reply.body))
      return this.#tapStream(reply).then((whole) => this.#replace(reply, whole, edit))
    return reply && this.#replace(reply, reply.body, edit)
  }

  /** Opening a stream has consumed the app's own response, so nothing here may throw. */
  #replace(reply: Reply, whole: Reply['body'], edit: ReplyEditor): undefined {
    const { recording } = this
    const request = this.#request
    const c = this.#c
    if (!recording.streamed && !isStream(whole)) request.responseBody = whole
    request.responseCodings =
      this.#contain(() => codingsOf(reply.headers['content-encoding'])) ?? []
    const isReadable = typeof whole === 'string' || whole instanceof Uint8Array
    this.#contain(() => edit(reply, isReadable ? whole : undefined))
    request.responseHeaders = { ...reply.headers }
    this.#contain(() => addOwnHeaders(reply.headers, recording, c, request.outgoing))
    const edited = toResponse(reply)
    // Without the first assignment Hono would copy the old headers back, Content-Length too.
    c.res = undefined
    c.res = edited
  }

  /** Gives the body's bytes if they were all there, and otherwise a stream. */
  async #tapStream(reply: Reply): Promise<Uint8Array | ReadableStream> {
    const body = reply.body as ReadableStream<Uint8Array>
    // Hono drops the body of a HEAD reply unread.
    if (this.#request.method === 'HEAD') return body
    const { recording } = this
    const length = runtime.bodies?.lengthOf(body)
    const opened = await (length === undefined ? openStream(body) : openSizedStream(body, length))
    const resume = (watcher?: StreamWatcher): ReadableStream<Uint8Array> => {
      const resumed = resumeStream(opened, recording, watcher)
      return (length !== undefined && runtime.bodies?.withLength(resumed, length)) || resumed
    }
    if (opened.complete) {
      const [only = new Uint8Array()] = opened.chunks
      // Bytes are far cheaper to send than a stream. But a server gives bytes a Content-Length, which
      // clashes with Transfer-Encoding, and may add a default Content-Type that a stream would lack.
      const { headers } = reply
      const staysStream =
        !(only instanceof Uint8Array) ||
        'transfer-encoding' in headers ||
        !('content-type' in headers || runtime.addsNoContentType)
      reply.body = staysStream ? resume() : only
      return only
    }
    const isReadWhole = 'content-encoding' in reply.headers || this.#mayReportErrors(reply)
    const tap = new BodyTap(isReadWhole ? RESPONSE_READ_SIZE : RESPONSE_PREVIEW_SIZE)
    const chunk = (bytes: Uint8Array): void =>
      this.#contain(() => {
        // Past the preview only the size changes, which is not worth an update.
        if (tap.size <= RESPONSE_PREVIEW_SIZE) recording.update()
        tap.add(bytes)
      })
    this.#request.responseBody = tap
    opened.chunks.forEach(chunk)
    recording.streamed = true
    reply.body = resume({ chunk, end: (aborted) => this.#streamEnded(aborted) })
    this.#contain(() => this.#profiler.history.announcePending(recording))
    return reply.body
  }

  /** Whether a stream may be an operation's reply, in which an error can come at any point. */
  #mayReportErrors({ headers }: Reply): boolean {
    const { url, tracedCalls } = this.#request
    const signs = `${url} ${headers.vary} ${headers['content-type']}`
    return tracedCalls.length > 0 || /rpc|graphql|json/i.test(signs)
  }

  #streamEnded(aborted: boolean): Promise<void> | undefined {
    const { recording } = this
    const { outgoing } = this.#request
    recording.aborted ||= aborted && !outgoing?.isEnded
    if (this.#profiler.options.strict) return this.#profiler.finish(recording)
    this.#contain(() => noteStreamEnd(this.#profiler, recording, outgoing))
    return undefined
  }

  #finishWhenSent(): void {
    this.#contain(() => finishWhenSent(this.#profiler, this.recording, this.#request.outgoing))
  }

  #contain<T>(work: () => T): T | undefined {
    return contain(CORE, work, this.recording)
  }
}
