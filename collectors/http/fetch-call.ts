import type { CallSite } from '../../src/authoring/index.ts'
import type { Call, CallLog } from './calls.ts'
import { bytesOf } from './given-body.ts'
import { watchResponse } from './watch-response.ts'

/** The calls that wait for undici to make their next request, oldest first. */
const waiting = new Set<FetchCall>()

function withoutFragment(url: string, base?: string): string | undefined {
  if (!URL.canParse(url, base)) return undefined
  const { href, protocol } = new URL(url, base)
  return protocol === 'http:' || protocol === 'https:' ? href.split('#', 1)[0] : undefined
}

/**
 * One call of `fetch`, which makes a request for each redirect. A pool that is full makes a request
 * later, in the context of whoever frees a connection, so the call waits here to be claimed. Calls
 * outside any profile wait too, or their requests would be given to that other context.
 */
export class FetchCall {
  /** The signal that the app gave it. */
  signal: AbortSignal | null | undefined
  readonly #log: CallLog | undefined
  readonly #site: CallSite | undefined
  /** The latest request's row. */
  #call: Call | undefined
  /** The request that is awaited. After a redirect its method is not known. */
  #next: { method: string | undefined; url: string } | undefined
  #sent = false
  #settled = false

  constructor(log: CallLog | undefined) {
    this.#log = log
    this.#site = log?.site()
  }

  static waitingFor(method: string, url: string): FetchCall | undefined {
    for (const fetchCall of waiting) {
      const next = fetchCall.#next
      if (next?.url === url && (next.method ?? method) === method) return fetchCall
    }
    return undefined
  }

  /** `fetch` has returned. If it has made no request yet, the time that it waits counts too. */
  returned(input: unknown, init: RequestInit | undefined): void {
    const isAddress = typeof input === 'string' || input instanceof URL
    const request = isAddress ? undefined : (input as Partial<Request> | undefined)
    this.signal = init?.signal ?? request?.signal
    if (!this.#sent) {
      const url = withoutFragment(isAddress ? `${input}` : (request?.url ?? ''))
      if (!url) return
      const method = String(init?.method ?? request?.method ?? 'GET').toUpperCase()
      this.#call = this.#log?.begin('fetch', method, url, this.#site)
      this.#await(method, url)
    }
    // Taken from here, a body is known even if the call never gets a connection.
    const bodies = this.#call?.bodies
    const bytes = bodies && bytesOf(init?.body)
    if (bytes) bodies.sentAll(bytes)
    else if (init?.body) bodies?.expectSent()
  }

  /** undici has made a request for it. Gives that request's row. */
  claim(method: string, url: string): Call | undefined {
    waiting.delete(this)
    if (this.#sent || !this.#call) this.#call = this.#log?.begin('fetch', method, url, this.#site)
    this.#sent = true
    return this.#call
  }

  redirected(location: string, from: string): void {
    const url = withoutFragment(location, from)
    if (url && !this.#settled) this.#await(undefined, url)
  }

  /** A `fetch` that is a mock, or that fails before it connects, is known only by its promise. */
  settled(outcome: { response: Response } | { error: unknown }): void {
    this.#settled = true
    waiting.delete(this)
    if ('error' in outcome) this.#call?.rejected(outcome.error, this.signal)
    else if (!this.#sent && this.#call) watchResponse(outcome.response, this.#call, this.signal)
  }

  #await(method: string | undefined, url: string): void {
    this.#next = { method, url }
    waiting.add(this)
  }
}
