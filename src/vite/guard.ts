import type { IncomingMessage } from 'node:http'
import type { Log } from '../profiler/log.ts'
import { AddressList } from '../server/access/addresses.ts'
import { REFUSED_HEADER } from '../server/access/plugin-headers.ts'
import { type Client, clientRefusal, originRefusal } from '../server/access/rules.ts'
import type { LanternToolbarOptions } from './options.ts'

export function clientOf({ headers, socket }: IncomingMessage): Client {
  const header = (name: string): string | undefined => headers[name]?.toString()
  return {
    // A closed socket has no address, and must not pass for want of one.
    peer: socket.remoteAddress ?? 'an unknown address',
    host: header(':authority') ?? header('host') ?? '',
    header,
    hasHeader: (pattern) => Object.keys(headers).some((name) => pattern.test(name)),
  }
}

/** Keeps the access rules at Vite's door, since to the API everything from Vite looks local. */
export class ViteGuard {
  readonly #addresses: AddressList
  readonly #hosts: readonly string[] | undefined
  readonly #log: Log

  constructor(allow: LanternToolbarOptions['allow'], log: Log) {
    this.#addresses = new AddressList(allow?.addresses)
    this.#hosts = allow?.hosts
    this.#log = log
  }

  /** A refused request is marked, so that the API refuses it too if Vite's proxy passes it on. */
  admits(request: IncomingMessage, checksOrigin: boolean): boolean {
    const client = clientOf(request)
    const refusal =
      clientRefusal(client, this.#addresses, this.#hosts) ??
      (checksOrigin ? originRefusal(client) : undefined)
    if (refusal === undefined) return true
    request.headers[REFUSED_HEADER] = '1'
    // A proxy drops the headers that this one names, and the client could name our mark.
    const { connection } = request.headers
    if (connection) request.headers.connection = connection.replace(/x-lantern-/gi, '')
    this.#log.warn(`lanternToolbar() left a request to Vite: ${refusal}.`)
    return false
  }
}
