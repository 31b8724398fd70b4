import type { Context } from 'hono'
import type { BodyPreview, CollectorEvent, Exchange, Step } from '../../authoring/scope.ts'
import type { Masker } from '../../masking/masker.ts'
import type { RecordingTarget } from '../../profiler/recording.ts'
import { nodeBindings } from '../../runtime/node/bindings.ts'
import type { BodyTap } from '../body-tap.ts'
import { Steps } from '../chain/handler-chain.ts'
import { type HeaderRecord, headersOf, statusOf } from '../response/reply.ts'
import { withoutOwnHeaders } from '../response/server-timing.ts'
import { tapRequestBody } from './body.ts'

/** What is known of one HTTP request and its response. */
export class RequestSource implements RecordingTarget {
  readonly kind = 'http'
  readonly c: Context
  readonly method: string
  readonly url: string
  readonly navigation: boolean
  readonly replayOf: string | null
  readonly chain: Steps
  /** The lifecycle events that have been emitted, by the MVC layer or by Lantern. */
  readonly emitted = new Set<string>()
  parentId: string | null = null
  status = 0
  responseHeaders: HeaderRecord = {}
  responseBody: () => BodyPreview | null = () => null
  readonly #fullUrl: string
  readonly #headers: Record<string, string>
  readonly #body: BodyTap | undefined
  #published: CollectorEvent<'route'> | undefined

  constructor(c: Context, navigation: boolean) {
    const { incoming } = nodeBindings(c)
    this.c = c
    this.method = c.req.method
    this.#fullUrl = c.req.url
    this.url = this.#fullUrl.slice(this.#fullUrl.indexOf('/', 8))
    this.navigation = navigation
    this.#headers = incoming?.rawHeaders ? fromRawHeaders(incoming.rawHeaders) : c.req.header()
    const replayOf = this.#headers['x-lantern-replay']
    this.replayOf = replayOf && /^[\w-]{1,64}$/.test(replayOf) ? replayOf : null
    this.chain = new Steps(c)
    this.#body = tapRequestBody(c, incoming)
  }

  get route(): string | null {
    if (this.#published) return this.#published.route
    return this.chain.routes[this.chain.endpoint() ?? -1]?.path ?? null
  }

  get params(): Record<string, string> {
    if (this.#published) return this.#published.params
    const endpoint = this.chain.endpoint()
    return endpoint === undefined ? {} : this.chain.paramsAt(endpoint)
  }

  /** True while Lantern emits its own guess, which a handler that passes on can still change. */
  guessing = false

  observe(event: CollectorEvent): void {
    this.emitted.add(event.name)
    if (event.name === 'route' && !this.guessing) this.#published = event
  }

  beforeCollect(): void {
    const { c } = this
    if (c.finalized && this.status >= 200) {
      this.status = statusOf(c.res)
      this.responseHeaders = withoutOwnHeaders(headersOf(c.res))
    }
    const { outgoing } = nodeBindings(c)
    if (outgoing?.headersSent) this.status = outgoing.statusCode
  }

  steps(): Step[] {
    return this.chain.list()
  }

  findSecrets(masker: Masker): Promise<void> | undefined {
    masker.findInHeaders(this.#headers)
    masker.findInHeaders(this.responseHeaders)
    masker.findInParams(this.params)
    masker.findInUrl(this.url)
    if (!this.#body) return undefined
    const body = this.#requestBody()
    if (body) masker.findInBody(body.start.toString(), this.#headers['content-type'] ?? '')
    return !body || body.truncated ? masker.findInCachedBody(this.c) : undefined
  }

  exchange(masker: Masker): Exchange {
    let requestHeaders = this.#headers
    let { responseHeaders } = this
    if (requestHeaders.cookie) {
      requestHeaders = {
        ...requestHeaders,
        cookie: masker.maskCookies(requestHeaders.cookie, false),
      }
    }
    const cookies = responseHeaders['set-cookie']
    if (Array.isArray(cookies)) {
      const masked = cookies.map((cookie) => masker.maskCookies(cookie, true))
      responseHeaders = { ...responseHeaders, 'set-cookie': masked }
    }
    return {
      url: this.#fullUrl,
      route: this.route,
      params: this.params,
      status: this.status,
      requestHeaders,
      responseHeaders,
      requestBody: this.#requestBody(),
      responseBody: this.responseBody(),
    }
  }

  #requestBody(): BodyPreview | null {
    return this.#body?.preview(Number(this.#headers['content-length']) || 0) ?? null
  }
}

/** Node's own list is much cheaper to read than a `Headers` object. */
function fromRawHeaders(raw: string[]): Record<string, string> {
  const headers: Record<string, string> = {}
  for (let at = 0; at < raw.length; at += 2) {
    const name = (raw[at] as string).toLowerCase()
    const value = raw[at + 1] as string
    if (name[0] === ':') continue
    const separator = name === 'cookie' ? '; ' : ', '
    headers[name] = Object.hasOwn(headers, name) ? headers[name] + separator + value : value
  }
  return headers
}
