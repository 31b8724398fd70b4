import type { BlockList } from 'node:net'
import { nodeModule } from '../../events/node-module.ts'

/** An address as headers and sockets spell it, without brackets, port, zone or IPv6 mapping. */
function bareAddress(text: string): string {
  const address = /^\[([^\]]+)\]/.exec(text)?.[1] ?? /^([\d.]+):\d+$/.exec(text)?.[1] ?? text
  return address.replace(/%.*$/, '').replace(/^::ffff:(?=\d+\.)/i, '')
}

function blockListOf(entries: readonly string[]): BlockList {
  const list = new (nodeModule('net').BlockList)()
  for (const entry of entries) {
    const [address = '', bits] = entry.split('/')
    const family = nodeModule('net').isIP(address) === 6 ? 'ipv6' : 'ipv4'
    if (bits === undefined) list.addAddress(address, family)
    else list.addSubnet(address, Number(bits), family)
  }
  return list
}

/** Loopback, and the given addresses and CIDR ranges. */
export class AddressList {
  readonly #entries: readonly string[]
  /** Made when it is first needed: `isIP` is slow to start, and most clients are on 127.0.0.1. */
  #list: BlockList | undefined

  constructor(extra: readonly string[] = []) {
    this.#entries = ['127.0.0.0/8', '::1', ...extra]
  }

  has(text: string): boolean {
    if (text === '127.0.0.1' || text === '::1' || text === '::ffff:127.0.0.1') return true
    const address = bareAddress(text)
    const family = nodeModule('net').isIP(address)
    this.#list ??= blockListOf(this.#entries)
    return family !== 0 && this.#list.check(address, family === 6 ? 'ipv6' : 'ipv4')
  }
}

const LOOPBACK = new AddressList()

/** A Host header without its port, in lower case. */
export function hostName(host: string): string {
  return host.replace(/\.?(:\d*)?$/, '').toLowerCase()
}

export function isLocalHost(name: string): boolean {
  return name === 'localhost' || /^[\w.-]+\.localhost$/.test(name) || LOOPBACK.has(name)
}

/** A browser leaves these out of the Host header. */
const DEFAULT_PORTS = [80, 443]

function portOf(host: string): number | undefined {
  const digits = /:(\d+)$/.exec(host)?.[1]
  return digits === undefined ? undefined : Number(digits)
}

/**
 * `*.shop.test` matches subdomains, and `.shop.test` the domain too. A pattern with a port matches
 * only that port. Case and a trailing dot make no difference.
 */
export function isListedHost(host: string, patterns: readonly string[]): boolean {
  const name = hostName(host)
  const port = portOf(host)
  const ports = port === undefined ? DEFAULT_PORTS : [port]
  return patterns.some((pattern) => {
    const wantedPort = portOf(pattern)
    if (wantedPort !== undefined && !ports.includes(wantedPort)) return false
    const [, wildcard, domain] = /^(\*?\.)?([^.*].*)$/.exec(hostName(pattern)) ?? []
    if (!domain) return false
    return name === domain ? wildcard !== '*.' : Boolean(wildcard) && name.endsWith(`.${domain}`)
  })
}
