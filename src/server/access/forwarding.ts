import type { Client } from './rules.ts'

/** What the proxy nearest to the app says about a request. Earlier hops can be made up. */
export interface Forwarding {
  /** Every claim about the client's address. All of them must be allowed. */
  clients: string[]
  /** The host that the browser asked for, where the proxy says so. */
  hosts: string[]
}

const CLIENT_HEADERS = [
  'x-forwarded-for',
  'x-real-ip',
  'x-client-ip',
  'cf-connecting-ip',
  'true-client-ip',
  'fly-client-ip',
]
const FORWARDING_HEADER = new RegExp(
  `^(forwarded|via|x-forwarded-.*|${CLIENT_HEADERS.join('|')})$`,
  'i',
)

const lastHop = (header: string): string => header.slice(header.lastIndexOf(',') + 1).trim()

/** `undefined` for a request that came straight from its peer. */
export function forwardingOf(client: Client): Forwarding | undefined {
  if (!client.hasHeader(FORWARDING_HEADER)) return undefined
  const last = (name: string): string[] => {
    const header = client.header(name)
    return header === undefined ? [] : [lastHop(header)]
  }
  const standard = (field: string): string[] =>
    last('forwarded').flatMap(
      (hop) => new RegExp(`(?:^|;)\\s*${field}="?([^";]*)`, 'i').exec(hop)?.[1] ?? [],
    )
  return {
    clients: [...CLIENT_HEADERS.flatMap(last), ...standard('for')],
    hosts: [...last('x-forwarded-host'), ...standard('host')],
  }
}
