import type { ServerResponse } from 'node:http'
import type { Context, Next } from 'hono'
import { within } from '../current.ts'
import type { Profiler } from '../profiler.ts'
import type { Recording } from '../recording.ts'
import { BodyTap, previewOf } from './body-tap.ts'
import { nodeBindings } from './node-env.ts'
import {
  type HeaderRecord,
  headersOf,
  putTogether,
  type Reply,
  type ReplyBody,
  takeApart,
} from './reply.ts'
import type { RequestSubject } from './request-subject.ts'
import { openStream, resumeStream } from './response-stream.ts'

const RESPONSE_PREVIEW_SIZE = 8 * 1024
const TIMED_CATEGORIES = ['db', 'http', 'render']
const OWN_METRICS = /(^|, )lantern(-\w+)?;[^,]*/g

/** Changes a reply on its way out. `whole` is the body, if all of it is in memory. */
export type ReplyEditor = (reply: Reply, whole: string | Uint8Array | undefined) => void

/** Follows one request from Lantern's middleware until its response is complete. */
export class RequestRun {
  readonly recording: Recording
  readonly #profiler: Profiler
  readonly #subject: RequestSubject
  readonly #c: Context
  readonly #outgoing: ServerResponse | undefined

  constructor(profiler: Profiler, subject: RequestSubject) {
    this.#profiler = profiler
    this.#subject = subject
    this.#c = subject.c
    this.#outgoing = nodeBindings(subject.c).outgoing
    this.recording = profiler.begin(subject)
  }

  run(next: Next, edit: ReplyEditor): Promise<void> {
    return within(this.recording, () => this.#run(next, edit))
  }

  async #run(next: Next, edit: ReplyEditor): Promise<void> {
    const { recording } = this
    const c = this.#c
    recording.startCollectors()
    try {
      await this.#subject.chain.follow(recording, next, () => this.#emitDispatch())
    } catch (exception) {
      // Hono hands an `Error` to `onError`; anything else that is thrown passes through here.
      this.#emitEnd({ exception }, undefined)
      this.#subject.status = 500
      this.#whenSent()
      throw exception
    }
    recording.headersMs = recording.now()
    const response = c.finalized ? c.res : undefined
    this.#emitEnd(c.error && { exception: c.error }, response)
    this.#subject.status = response?.status ?? 500
    const reply = response && this.#editable(response)
    if (reply) {
      const whole =
        reply.body instanceof ReadableStream
          ? await this.#tapStream(reply)
          : this.#tapWhole(reply.body)
      this.#subject.responseHeaders = { ...reply.headers }
      edit(reply, whole)
      this.#addHeaders(reply.headers)
      // Without the first assignment Hono would copy the old headers back, Content-Length too.
      c.res = undefined
      c.res = putTogether(reply)
    }
    if (this.#profiler.options.strict && !recording.streamed) await this.#profiler.finish(recording)
    else this.#whenSent()
  }

  /** `undefined` for a response that is not an ordinary one, which must pass as the same object. */
  #editable(response: Response): Reply | undefined {
    if (
      response.status < 200 ||
      this.#outgoing?.headersSent ||
      this.#c.req.header('upgrade') === 'websocket'
    ) {
      return undefined
    }
    const reply = takeApart(response)
    const unreadable =
      reply.body instanceof ReadableStream &&
      (reply.body.locked || (reply.form === 'standard' && response.bodyUsed))
    return unreadable || reply.headers['x-hono-already-sent'] ? undefined : reply
  }

  #tapWhole(body: Exclude<ReplyBody, ReadableStream>): string | Uint8Array | undefined {
    this.#subject.responseBody = () => previewOf(body, RESPONSE_PREVIEW_SIZE)
    return typeof body === 'string' || body instanceof Uint8Array ? body : undefined
  }

  async #tapStream(reply: Reply): Promise<string | Uint8Array | undefined> {
    // Hono drops the body of a HEAD reply unread.
    if (this.#subject.method === 'HEAD') return undefined
    const { recording } = this
    const opened = await openStream(reply.body as ReadableStream<Uint8Array>)
    if (opened.complete) {
      const [only = new Uint8Array()] = opened.chunks
      // Bytes are far cheaper to send than a stream, but get a Content-Length, which chunks may not have.
      const staysStream = !(only instanceof Uint8Array) || 'transfer-encoding' in reply.headers
      reply.body = staysStream ? resumeStream(opened, recording, undefined) : only
      return this.#tapWhole(only)
    }
    const tap = new BodyTap(RESPONSE_PREVIEW_SIZE)
    this.#subject.responseBody = () => tap.preview()
    for (const chunk of opened.chunks) tap.add(chunk)
    recording.streamed = true
    reply.body = resumeStream(opened, recording, {
      chunk: (chunk) => tap.add(chunk),
      end: (aborted) => this.#streamEnded(aborted),
    })
    this.#profiler.history.announcePending(recording)
    return undefined
  }

  #streamEnded(aborted: boolean): Promise<void> | undefined {
    const { recording } = this
    recording.aborted ||= aborted && !this.#outgoing?.writableEnded
    recording.end()
    if (this.#profiler.options.strict) return this.#profiler.finish(recording)
    if (!this.#outgoing) this.#sent()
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
    if (outgoing && !isClosed(outgoing)) outgoing.on('close', () => this.#sent())
    else if (outgoing || !recording.streamed) this.#sent()
  }

  #sent(): void {
    if (this.#outgoing && !this.#outgoing.writableEnded) this.recording.aborted = true
    this.recording.end()
    this.#profiler.finishSoon(this.recording, () => this.#noteFinalResponse())
  }

  #noteFinalResponse(): void {
    const subject = this.#subject
    if (this.#c.finalized && subject.status >= 200) {
      subject.status = this.#c.res.status
      subject.responseHeaders = withoutOwnHeaders(headersOf(this.#c.res))
    }
    if (this.#outgoing?.headersSent) subject.status = this.#outgoing.statusCode
  }

  #addHeaders(headers: HeaderRecord): void {
    const { id, headersMs = 0, timeline } = this.recording
    let metrics = `lantern;desc="${id}";dur=${headersMs.toFixed(2)}`
    const busy = timeline.busyMs()
    for (const category of TIMED_CATEGORIES) {
      if (category in busy) metrics += `, lantern-${category};dur=${busy[category]}`
    }
    // A proxied or cached response may carry the metrics of another request.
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

function withoutOwnHeaders(headers: HeaderRecord): HeaderRecord {
  const metrics = headers['server-timing']
  if (metrics === undefined) return headers
  const rest: HeaderRecord = {}
  for (const name in headers) {
    if (name !== 'x-lantern-profile' && name !== 'server-timing')
      rest[name] = headers[name] as string
  }
  const theirs = String(metrics).replace(OWN_METRICS, '').replace(/^, /, '')
  if (theirs) rest['server-timing'] = theirs
  return rest
}
