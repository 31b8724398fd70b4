import type { ServerResponse } from 'node:http'
import type { Context, Next } from 'hono'
import { withRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import type { Profiler } from '../profiler/profiler.ts'
import type { Recording } from '../profiler/recording.ts'
import { nodeBindings } from '../runtime/node/bindings.ts'
import { BodyTap, previewOf } from './body-tap.ts'
import { type HeaderRecord, type Reply, statusOf, toReply, toResponse } from './response/reply.ts'
import type { RequestSource } from './request/source.ts'
import { openStream, resumeStream } from './response/stream.ts'
import { ownMetrics, withoutOwnHeaders } from './response/server-timing.ts'

const RESPONSE_PREVIEW_SIZE = 8 * 1024

/** Changes a reply on its way out. `whole` is the body, if all of it is in memory. */
export type ReplyEditor = (reply: Reply, whole: string | Uint8Array | undefined) => void

/** Follows one request from Lantern's middleware until its response is complete. */
export class RequestRecorder {
  readonly recording: Recording
  readonly #profiler: Profiler
  readonly #subject: RequestSource
  readonly #c: Context
  readonly #outgoing: ServerResponse | undefined

  constructor(profiler: Profiler, subject: RequestSource) {
    this.#profiler = profiler
    this.#subject = subject
    this.#c = subject.c
    this.#outgoing = nodeBindings(subject.c).outgoing
    this.recording = profiler.begin(subject)
  }

  run(next: Next, edit: ReplyEditor): Promise<void> {
    return withRecording(this.recording, () => this.#run(next, edit))
  }

  async #run(next: Next, edit: ReplyEditor): Promise<void> {
    const { recording } = this
    this.#contain(() => recording.startCollectors())
    try {
      await this.#subject.chain.follow(recording, next, () => this.#emitDispatch())
    } catch (exception) {
      // Hono hands an `Error` to `onError`; anything else that is thrown passes through here.
      this.#contain(() => this.#emitEnd({ exception }, undefined))
      this.#subject.status = 500
      this.#contain(() => this.#whenSent())
      throw exception
    }
    try {
      await this.#respond(edit)
    } catch (fault) {
      recording.fail(CORE, fault)
    }
    if (this.#profiler.options.strict && !recording.streamed) await this.#profiler.finish(recording)
    else this.#contain(() => this.#whenSent())
  }

  /** Once a stream has been opened the app's own response is spent, so nothing after that may throw. */
  async #respond(edit: ReplyEditor): Promise<void> {
    const c = this.#c
    const response = c.finalized ? c.res : undefined
    this.#subject.status = response ? statusOf(response) : 500
    this.recording.headersMs = this.recording.now()
    this.#contain(() => this.#emitEnd(c.error && { exception: c.error }, response))
    const reply = response && this.#editable(response)
    if (!reply) return
    const whole = reply.body instanceof ReadableStream ? await this.#tapStream(reply) : reply.body
    if (!this.recording.streamed && !(whole instanceof ReadableStream)) {
      this.#subject.responseBody = () => previewOf(whole, RESPONSE_PREVIEW_SIZE)
    }
    this.#subject.responseHeaders = { ...reply.headers }
    const isReadable = typeof whole === 'string' || whole instanceof Uint8Array
    this.#contain(() => edit(reply, isReadable ? whole : undefined))
    this.#contain(() => this.#addHeaders(reply.headers))
    const edited = toResponse(reply)
    // Without the first assignment Hono would copy the old headers back, Content-Length too.
    c.res = undefined
    c.res = edited
  }

  #contain<T>(work: () => T): T | undefined {
    return contain(CORE, work, this.recording)
  }

  /** `undefined` for a response that is not an ordinary one, which must pass as the same object. */
  #editable(response: Response): Reply | undefined {
    if (
      statusOf(response) < 200 ||
      this.#outgoing?.headersSent ||
      this.#c.req.header('upgrade') === 'websocket'
    ) {
      return undefined
    }
    const reply = toReply(response)
    const unreadable =
      reply.body instanceof ReadableStream &&
      (reply.body.locked || (reply.form === 'standard' && response.bodyUsed))
    return unreadable || reply.headers['x-hono-already-sent'] ? undefined : reply
  }

  /** Gives the body's bytes if they were all there, and otherwise a stream. */
  async #tapStream(reply: Reply): Promise<Uint8Array | ReadableStream> {
    const body = reply.body as ReadableStream<Uint8Array>
    // Hono drops the body of a HEAD reply unread.
    if (this.#subject.method === 'HEAD') return body
    const { recording } = this
    const opened = await openStream(body)
    if (opened.complete) {
      const [only = new Uint8Array()] = opened.chunks
      // Bytes are far cheaper to send than a stream. But they get a Content-Length, which chunks may
      // not have, and from some servers a Content-Type that a stream would not.
      const { headers } = reply
      const staysStream =
        !(only instanceof Uint8Array) ||
        'transfer-encoding' in headers ||
        !('content-type' in headers)
      reply.body = staysStream ? resumeStream(opened, recording, undefined) : only
      return only
    }
    const tap = new BodyTap(RESPONSE_PREVIEW_SIZE)
    const chunk = (bytes: Uint8Array): void =>
      this.#contain(() => {
        // Past the preview only the size changes, which is not worth an update.
        if (!tap.isFull) recording.update()
        tap.add(bytes)
      })
    this.#subject.responseBody = () => tap.preview()
    opened.chunks.forEach(chunk)
    recording.streamed = true
    reply.body = resumeStream(opened, recording, {
      chunk,
      end: (aborted) => this.#streamEnded(aborted),
    })
    this.#contain(() => this.#profiler.history.announcePending(recording))
    return reply.body
  }

  #streamEnded(aborted: boolean): Promise<void> | undefined {
    const { recording } = this
    recording.aborted ||= aborted && !this.#outgoing?.writableEnded
    if (this.#profiler.options.strict) return this.#profiler.finish(recording)
    this.#contain(() => (this.#outgoing ? recording.end() : this.#sent()))
    return undefined
  }

  /** Collecting waits until the client has its response, and middleware further out has run. */
  #whenSent(): void {
    const { recording } = this
    const outgoing = this.#outgoing
    const writesItself = outgoing?.headersSent && !outgoing.writableEnded
    recording.streamed ||= writesItself === true
    if (outgoing && isClosed(outgoing) && !outgoing.writableEnded) recording.aborted = true
    if (!recording.streamed) recording.end(recording.headersMs)
    if (outgoing && !isClosed(outgoing))
      outgoing.on('close', () => this.#contain(() => this.#sent()))
    else if (outgoing || !recording.streamed) this.#sent()
  }

  #sent(): void {
    if (this.#outgoing && !this.#outgoing.writableEnded) this.recording.aborted = true
    this.recording.end()
    this.#profiler.finishSoon(this.recording)
  }

  #addHeaders(headers: HeaderRecord): void {
    const { id } = this.recording
    const metrics = ownMetrics(this.recording)
    const theirs = withoutOwnHeaders(headers)['server-timing']
    headers['server-timing'] = theirs ? `${theirs}, ${metrics}` : metrics
    headers['x-lantern-profile'] = id
    // `etag()` further out strips a 304's headers, and the browser would keep the old id.
    if (this.#c.req.header('if-none-match')) {
      this.#outgoing?.setHeader('server-timing', metrics)
      this.#outgoing?.setHeader('x-lantern-profile', id)
    }
  }

  #emitDispatch(): void {
    const subject = this.#subject
    const c = this.#c
    if (subject.emitted.has('route')) return
    subject.guessing = true
    this.recording.emit('route', { c, route: subject.route, params: subject.params })
    subject.guessing = false
    this.recording.emit('dispatch', {
      c,
      handler: subject.chain.nameAt(subject.chain.endpoint() ?? -1),
    })
  }

  /** Emits what the MVC layer, if there is one, has not. */
  #emitEnd(failure: { exception: unknown } | undefined, response: Response | undefined): void {
    const { emitted } = this.#subject
    const c = this.#c
    this.#emitDispatch()
    if (failure && !emitted.has('dispatch.error') && !emitted.has('render.error')) {
      this.recording.emit('dispatch.error', { c, error: 'exception', ...failure })
    }
    if (!emitted.has('finish')) this.recording.emit('finish', { c, response })
  }
}

function isClosed(outgoing: ServerResponse): boolean {
  return (
    outgoing.closed || (outgoing as { stream?: { destroyed: boolean } }).stream?.destroyed === true
  )
}
