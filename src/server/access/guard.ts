import type { Context } from 'hono'
import type { ResolvedOptions } from '../../options/resolve.ts'
import type { Log } from '../../profiler/log.ts'
import { runtime } from '../../runtime/index.ts'
import { AddressList } from './addresses.ts'
import { FrontEnds } from './front-ends.ts'
import { REFUSED_HEADER } from './plugin-headers.ts'
import { type Client, clientRefusal, originRefusal } from './rules.ts'

/** Decides who gets the toolbar, the headers, the API and the socket. */
export class AccessGuard {
  readonly frontEnds: FrontEnds
  readonly #options: ResolvedOptions
  readonly #log: Log
  readonly #addresses: AddressList

  constructor(options: ResolvedOptions, log: Log) {
    this.#options = options
    this.#log = log
    this.#addresses = new AddressList(options.allow.addresses)
    this.frontEnds = new FrontEnds(options.allow.origins)
  }

  /** Whether the request may see Lantern. It returns a promise only if `allow.when` does. */
  admits(c: Context): boolean | Promise<boolean> {
    const refusal = this.#refusal(c)
    if (refusal) return this.#refuse(refusal)
    const { when } = this.#options.allow
    if (!when) return true
    const judge = (answer: unknown): boolean =>
      answer === true || this.#refuse('allow.when did not return true')
    const threw = (): boolean => this.#refuse('allow.when threw')
    try {
      const answer = when(c)
      return answer instanceof Promise ? answer.then(judge, threw) : judge(answer)
    } catch {
      return threw()
    }
  }

  /** Lantern's own routes also refuse a request that a page of an unlisted origin has made. */
  admitsOrigin(c: Context): boolean {
    const refusal = this.frontEnds.isListed(c) ? undefined : originRefusal(clientOf(c))
    if (!refusal) return true
    const advice = c.req.header('origin')
      ? '. If that is your front end, add it to allow.origins'
      : ''
    return this.#refuse(refusal + advice)
  }

  #refusal(c: Context): string | undefined {
    const refusal = runtime.connectionOf(c)?.refusal
    if (refusal) return refusal
    const client = clientOf(c)
    if (client.peer === undefined && !this.#options.explicitlyEnabled) {
      return 'its peer is unknown. Set enabled: true to admit it, or in tests use hono-lantern/testing'
    }
    if (client.header(REFUSED_HEADER)) return "lanternToolbar() refused it, and Vite's log says why"
    return clientRefusal(client, this.#addresses, this.#options.allow.hosts)
  }

  #refuse(reason: string): false {
    this.#log.warn(`Left a request to the app: ${reason}.`)
    return false
  }
}

function clientOf(c: Context): Client {
  const connection = runtime.connectionOf(c)
  const raw = connection?.rawHeaders
  return {
    peer: connection?.peerAddress,
    host: c.req.header('host') ?? new URL(c.req.url).host,
    header: (name) => c.req.header(name),
    hasHeader: (pattern) =>
      raw
        ? raw.some((name, at) => at % 2 === 0 && pattern.test(name))
        : [...c.req.raw.headers.keys()].some(
            (name) => name !== connection?.peerHeader && pattern.test(name),
          ),
  }
}
