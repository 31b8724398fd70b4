import type { Context } from 'hono'
import type { BodyPreview, CollectorEvent, Exchange, Step } from '../../authoring/scope.ts'
import { withTimeout } from '../../events/timeout.ts'
import type { Masker } from '../../masking/masker.ts'
import type { Profile } from '../../profiler/profile.ts'
import type { Recording, RecordingTarget } from '../../profiler/recording.ts'
import { type OutgoingResponse, runtime } from '../../runtime/index.ts'
import { BodyTap, previewOf } from '../body-tap.ts'
import { HandlerChain } from '../chain/handler-chain.ts'
import { decodedBody } from '../decoded-body.ts'
import { emitLateError } from '../lifecycle-events.ts'
import type { OperationCall } from '../operations/call.ts'
import { operationCalls } from '../operations/index.ts'
import type { TracedCall } from '../operations/orpc-tracer.ts'
import { type HeaderRecord, headersOf, responseOf, statusOf } from '../response/reply.ts'
import { withoutOwnHeaders } from '../response/server-timing.ts'
import { tapRequestBody } from './body.ts'
import { requestHeaders } from './headers.ts'

export const RESPONSE_PREVIEW_SIZE = 8 * 1024
/** How much of a reply is read for the errors of its operations, or for its decoded size. */
export const RESPONSE_READ_SIZE = 8 * 1024 * 1024
const BODY_WAIT_MS = 10

const textOf = (body: Uint8Array | string | undefined): string =>
  typeof body === 'string' ? body : new TextDecoder().decode(body)

/** What is known of one HTTP request and its response. */
export class RecordedRequest implements RecordingTarget {
  readonly kind = 'http'
  readonly c: Context
  readonly method: string
  readonly url: string
  readonly navigation: boolean
  readonly replayOf: string | null
  readonly chain: HandlerChain
  readonly outgoing: OutgoingResponse | undefined
  /** The lifecycle events that have been emitted, by the MVC layer or by Lantern. */
  readonly emitted = new Set<string>()
  /** True while Lantern emits `route` itself. A handler that calls `next` can still change it. */
  isRouteProvisional = false
  parentId: string | null = null
  status = 0
  responseHeaders: HeaderRecord = {}
  /** All of it, or the tap on a stream. */
  responseBody: string | Uint8Array | Blob | BodyTap | null = null
  /** Its `Content-Encoding` as Lantern saw it. Lantern, or middleware before it, may change that. */
  responseCodings: string[] = []
  /** The first thing that a handler, a view or the response's stream threw. */
  failure: { error: unknown } | undefined
  /** The last thing thrown by the time that Lantern's middleware ended. */
  errorAtReply: unknown
  /** Filled by oRPC's tracer. */
  readonly tracedCalls: TracedCall[] = []
  afterCollect?: (profile: Profile) => void
  #finalCalls: OperationCall[] | undefined
  #isComplete = false
  /** Middleware before Lantern's has answered instead. The unsent body still gives secrets away. */
  #wasReplaced = false
  #wholePreview: BodyPreview | null = null
  readonly #fullUrl: string
  readonly #dropsUnreadBody: boolean
  readonly #headers: Record<string, string>
  readonly #body: BodyTap | undefined
  /** The app's own value, if any, of each response header that Lantern has overridden. */
  #overridden: [name: string, value: HeaderRecord[string] | undefined][] | undefined
  /** The route that the MVC layer has announced, which overrides Hono's. */
  #mvcRoute: CollectorEvent<'route'> | undefined

  constructor(c: Context, navigation: boolean) {
    const connection = runtime.connectionOf(c)
    this.outgoing = connection?.response
    this.#dropsUnreadBody = connection?.dropsUnreadBody === true
    this.c = c
    this.method = c.req.method
    this.#fullUrl = c.req.url
    this.url = this.#fullUrl.slice(this.#fullUrl.indexOf('/', 8))
    this.navigation = navigation
    this.#headers = requestHeaders(c, connection)
    const replayOf = this.#headers['x-lantern-replay']
    this.replayOf = replayOf && /^[\w-]{1,64}$/.test(replayOf) ? replayOf : null
    this.chain = new HandlerChain(c)
    this.#body = tapRequestBody(c, connection)
  }

  get route(): string | null {
    if (this.#mvcRoute) return this.#mvcRoute.route
    const { matched } = this.chain
    return matched.routes[matched.endpoint() ?? -1]?.path ?? null
  }

  get params(): Record<string, string> {
    if (this.#mvcRoute) return this.#mvcRoute.params
    const endpoint = this.chain.matched.endpoint()
    return endpoint === undefined ? {} : this.chain.matched.paramsAt(endpoint)
  }

  /** What middleware before Lantern's threw afterwards. */
  get lateError(): Error | undefined {
    return this.c.error === this.errorAtReply ? undefined : this.c.error
  }

  observe(event: CollectorEvent): void {
    this.emitted.add(event.name)
    if (
      event.name === 'render.error' ||
      (event.name === 'dispatch.error' && event.error === 'exception')
    ) {
      this.failure ??= { error: event.exception }
    }
    if (event.name === 'route' && !this.isRouteProvisional) this.#mvcRoute = event
  }

  /** Sets headers of the reply that the client gets. The profile keeps the app's own. */
  overrideHeaders(headers: HeaderRecord, ours: HeaderRecord): void {
    this.#overridden = Object.keys(ours).map((name) => [name, headers[name]])
    Object.assign(headers, ours)
  }

  /** On Node and Bun, a route that accepts a websocket returns an empty 200, and the server sends 101. */
  statusFor(response: Response): number {
    const status = statusOf(response)
    if (status !== 200 || this.#headers.upgrade?.toLowerCase() !== 'websocket') return status
    const parts = runtime.responseParts(response)
    return (parts ? parts[1] : response.body) ? status : 101
  }

  /**
   * Where the server drops an unread body with the reply, what has arrived needs a moment to be seen.
   * A read that the app has begun gets no such moment: it would succeed only with Lantern.
   */
  bodyArrival(): Promise<unknown> | undefined {
    const reading = this.#dropsUnreadBody ? this.#body?.reading : undefined
    if (!reading || this.c.req.raw.bodyUsed) return undefined
    return withTimeout(reading, BODY_WAIT_MS, () => {})
  }

  beforeCollect(recording: Recording): void {
    const { c } = this
    this.#isComplete = true
    if (responseOf(c) && this.status >= 200) {
      const status = this.statusFor(c.res)
      this.#wasReplaced = status !== this.status || this.lateError !== undefined
      this.status = status
      const final = headersOf(c.res)
      // Bun takes the headers out of a response as it sends it, unless something has read them.
      const wereTaken = Object.keys(final).length === 0
      this.responseHeaders = withoutOwnHeaders(wereTaken ? this.responseHeaders : final)
      for (const [name, value] of this.#overridden ?? []) {
        if (value === undefined) delete this.responseHeaders[name]
        else this.responseHeaders[name] = value
      }
    }
    this.status = this.outgoing?.sentStatus ?? this.status
    emitLateError(recording, this)
  }

  calls(): OperationCall[] {
    if (this.#finalCalls) return this.#finalCalls
    const { method, url, route, status, responseHeaders } = this
    const queryAt = url.includes('?') ? url.indexOf('?') : url.length
    const traffic = {
      method,
      path: url.slice(0, queryAt),
      search: url.slice(queryAt),
      route,
      status,
      requestHeaders: this.#headers,
      responseHeaders,
      requestText: () => textOf(this.#requestBody()?.start),
      responseText: () => textOf(this.#decodedResponse()),
    }
    const calls = operationCalls(traffic, this.tracedCalls)
    if (this.#isComplete) this.#finalCalls = calls
    return calls
  }

  steps(): Step[] {
    return this.chain.steps()
  }

  findSecrets(masker: Masker): Promise<void> | undefined {
    masker.findInHeaders(this.#headers)
    masker.findInHeaders(this.responseHeaders)
    masker.findInParams(this.params)
    masker.findInUrl(this.url)
    masker.findInBindings(this.c.env)
    const body = this.#requestBody()
    if (body) masker.findInBody(body.start, this.#headers['content-type'] ?? '')
    const reply = this.#responseStart()
    if (reply) masker.findInBody(reply.start, `${this.responseHeaders['content-type']}`)
    return this.#body && (!body || body.truncated) ? masker.findInCachedBody(this.c) : undefined
  }

  exchange(masker: Masker): Exchange {
    let headers = this.#headers
    let { responseHeaders } = this
    if (headers.cookie)
      headers = { ...headers, cookie: masker.text(headers.cookie, masker.field('cookie')) }
    const cookies = responseHeaders['set-cookie']
    if (Array.isArray(cookies)) {
      const masked = cookies.map((cookie) => masker.text(cookie, masker.field('set-cookie')))
      responseHeaders = { ...responseHeaders, 'set-cookie': masked }
    }
    return {
      url: this.#fullUrl,
      route: this.route,
      params: this.params,
      status: this.status,
      requestHeaders: headers,
      responseHeaders,
      requestBody: this.#requestBody(),
      responseBody: this.#responsePreview(),
    }
  }

  #readResponse(limit: number): BodyPreview | null {
    const body = this.responseBody
    return body instanceof BodyTap ? body.preview(0, limit) : previewOf(body, limit)
  }

  #responseStart(): BodyPreview | null {
    if (this.responseBody instanceof BodyTap) return this.#readResponse(RESPONSE_PREVIEW_SIZE)
    this.#wholePreview ??= this.#readResponse(RESPONSE_PREVIEW_SIZE)
    return this.#wholePreview
  }

  #decodedResponse(): Uint8Array | string | undefined {
    const body = this.#readResponse(RESPONSE_READ_SIZE)
    return body ? decodedBody(body, this.responseCodings) : undefined
  }

  #responsePreview(): BodyPreview | null {
    const preview = this.#responseStart()
    if (!preview || this.#wasReplaced) return null
    const isEncoded = this.responseCodings.length > 0
    const decodedSize = isEncoded ? this.#decodedResponse()?.length : undefined
    if (decodedSize !== undefined) return { ...preview, isEncoded, decodedSize }
    return isEncoded || 'content-encoding' in this.responseHeaders
      ? { ...preview, isEncoded }
      : preview
  }

  #requestBody(): BodyPreview | null {
    return this.#body?.preview(Number(this.#headers['content-length']) || 0) ?? null
  }
}
