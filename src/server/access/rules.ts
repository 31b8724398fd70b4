// The access rules, which the middleware and the Vite plugin share. Each gives the reason for a
// refusal, or `undefined` if the request may come in.
import { type AddressList, hostName, isListedHost, isLocalHost } from './addresses.ts'
import { forwardingOf } from './forwarding.ts'

/** What the rules need to know of a request. */
export interface Client {
  /** The address at the other end of the connection, if the server tells it. */
  peer: string | undefined
  host: string
  header(name: string): string | undefined
  /** Whether any header's name matches. */
  hasHeader(pattern: RegExp): boolean
}

/** The checks of the peer, the Host header and the forwarding headers. */
export function clientRefusal(
  client: Client,
  addresses: AddressList,
  hosts: readonly string[] = [],
): string | undefined {
  const { peer, host } = client
  if (peer !== undefined && !addresses.has(peer)) return addressRefusal(peer)
  if (!isLocalHost(hostName(host)) && !isListedHost(host, hosts)) return hostRefusal(host)

  const forwarding = forwardingOf(client)
  if (!forwarding) return undefined
  const asked = forwarding.hosts.length > 0 ? forwarding.hosts : [host]
  const unlisted = asked.find((name) => !isListedHost(name, hosts))
  if (unlisted !== undefined) return `a proxy forwarded it, and ${hostRefusal(unlisted)}`
  if (forwarding.clients.length === 0) {
    return 'a proxy forwarded it without X-Forwarded-For, which allow.addresses is checked against'
  }
  const stranger = forwarding.clients.find((address) => !addresses.has(address))
  return stranger === undefined ? undefined : addressRefusal(stranger)
}

/** Refuses a request that a page of another origin has made. */
export function originRefusal(client: Client): string | undefined {
  const origin = client.header('origin')
  const site = client.header('sec-fetch-site')
  if (origin === undefined) {
    const isForeign = site === 'cross-site' || site === 'same-site'
    // A link from another site may open the profiler's page, which that site cannot read.
    const isLink = client.header('sec-fetch-dest') === 'document'
    return isForeign && !isLink ? 'another site made it' : undefined
  }
  const own = [client.host, ...(forwardingOf(client)?.hosts ?? [])].map((host) =>
    host.toLowerCase().replace(/:(80|443)$/, ''),
  )
  if (URL.canParse(origin) && own.includes(new URL(origin).host)) return undefined
  // Behind a proxy that rewrites the host or its port, only Sec-Fetch-Site can tell.
  return site === 'same-origin' ? undefined : `its Origin ${origin} is not the app's own`
}

function hostRefusal(host: string): string {
  return `it asked for the host ${hostName(host)}. Add that to allow.hosts to admit it`
}

function addressRefusal(address: string): string {
  return `it came from ${address}. Add that to allow.addresses to admit it`
}
