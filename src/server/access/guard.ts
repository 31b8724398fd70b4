import type { Context } from 'hono'
import type { ResolvedOptions } from '../../options/resolve.ts'
import type { Log } from '../../profiler/log.ts'
import { runtime } from '../../runtime/index.ts'
import { AddressList, hostName, isListedHost, isLocalHost } from './addresses.ts'
import { forwardingOf } from './forwarding.ts'

/** Decides who gets the toolbar, the headers, the API and the socket. */
export class AccessGuard {
  readonly #options: ResolvedOptions
  readonly #log: Log
  readonly #addresses: AddressList

  constructor(options: ResolvedOptions, log: Log) {
    this.#options = options
    this.#log = log
    this.#addresses = new AddressList(options.allow.addresses)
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

  /** Lantern's own routes also refuse a request that another site's page has made. */
  admitsOrigin(c: Context): boolean {
    const origin = c.req.header('origin')
    const site = c.req.header('sec-fetch-site')
    if (origin === undefined) {
      // A link from another site may open the profiler's page, which that site cannot read.
      const isForeign = site === 'cross-site' || site === 'same-site'
      return (
        !isForeign ||
        c.req.header('sec-fetch-dest') === 'document' ||
        this.#refuse('another site made it')
      )
    }
    const forwarded = forwardingOf(c, undefined)?.hosts ?? []
    const own = [hostOf(c), ...forwarded].map((host) =>
      host.toLowerCase().replace(/:(80|443)$/, ''),
    )
    if (URL.canParse(origin) && own.includes(new URL(origin).host)) return true
    // Behind a proxy that rewrites the host or its port, only Sec-Fetch-Site can tell.
    return site === 'same-origin' || this.#refuse(`its Origin ${origin} is not the app's own`)
  }

  #refusal(c: Context): string | undefined {
    const connection = runtime.connectionOf(c)
    const peer = connection?.peerAddress
    if (peer === undefined && !this.#options.explicitlyEnabled) {
      return 'its peer is unknown. Set enabled: true to admit it, or in tests use hono-lantern/testing'
    }
    if (peer !== undefined && !this.#addresses.has(peer)) return addressRefusal(peer)
    const { hosts = [] } = this.#options.allow
    const host = hostOf(c)
    if (!isLocalHost(hostName(host)) && !isListedHost(host, hosts)) return hostRefusal(host)

    const forwarding = forwardingOf(c, connection?.rawHeaders)
    if (!forwarding) return undefined
    const asked = forwarding.hosts.length > 0 ? forwarding.hosts : [host]
    const unlisted = asked.find((name) => !isListedHost(name, hosts))
    if (unlisted !== undefined) return `a proxy forwarded it, and ${hostRefusal(unlisted)}`
    if (forwarding.clients.length === 0) {
      return 'a proxy forwarded it without X-Forwarded-For, which allow.addresses is checked against'
    }
    const stranger = forwarding.clients.find((client) => !this.#addresses.has(client))
    return stranger === undefined ? undefined : addressRefusal(stranger)
  }

  #refuse(reason: string): false {
    this.#log.warn(`Left a request to the app: ${reason}.`)
    return false
  }
}

function hostOf(c: Context): string {
  return c.req.header('host') ?? new URL(c.req.url).host
}

function hostRefusal(host: string): string {
  return `it asked for the host ${hostName(host)}. Add that to allow.hosts to admit it`
}

function addressRefusal(address: string): string {
  return `it came from ${address}. Add that to allow.addresses to admit it`
}
