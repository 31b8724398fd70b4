import { BlockList, isIP } from 'node:net'

/** An address as headers and sockets spell it, without brackets, port, zone or IPv6 mapping. */
function bareAddress(text: string): string {
  const address = /^\[([^\]]+)\]/.exec(text)?.[1] ?? /^([\d.]+):\d+$/.exec(text)?.[1] ?? text
  return address.replace(/%.*$/, '').replace(/^::ffff:(?=\d+\.)/i, '')
}

/** Loopback, and the given addresses and CIDR ranges. */
export class AddressList {
  readonly #list = new BlockList()

  constructor(extra: readonly string[] = []) {
    for (const entry of ['127.0.0.0/8', '::1', ...extra]) {
      const [address = '', bits] = entry.split('/')
      const family = isIP(address) === 6 ? 'ipv6' : 'ipv4'
      if (bits === undefined) this.#list.addAddress(address, family)
      else this.#list.addSubnet(address, Number(bits), family)
    }
  }

  has(text: string): boolean {
    if (text === '127.0.0.1' || text === '::1' || text === '::ffff:127.0.0.1') return true
    const address = bareAddress(text)
    const family = isIP(address)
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

/** `*.example.test` matches subdomains, and a pattern with a port matches only that port. */
export function isListedHost(host: string, patterns: readonly string[]): boolean {
  return patterns.some((written) => {
    const pattern = written.toLowerCase()
    const subject = /:\d+$/.test(pattern) ? host.toLowerCase() : hostName(host)
    return pattern.startsWith('*.') ? subject.endsWith(pattern.slice(1)) : subject === pattern
  })
}
