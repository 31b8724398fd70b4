import type { Context } from 'hono'
import { fetchSenderOf } from '../fetch-senders.ts'
import type { Connection, SenderTag } from '../types.ts'

/** What `Deno.serve` hands the app with each request. A Unix socket has no hostname. */
interface ServeInfo {
  readonly remoteAddr: { hostname?: string; port?: number }
}

/** Some apps pass it on as `{ info }`. */
export function serveInfoOf({ env }: Context): ServeInfo | undefined {
  return [env, env?.info].find((each) => 'remoteAddr' in Object(each))
}

export class DenoConnection implements Connection {
  readonly #info: ServeInfo
  readonly #request: Request

  constructor(info: ServeInfo, request: Request) {
    this.#info = info
    this.#request = request
  }

  get peerAddress(): string | undefined {
    return this.#info.remoteAddr.hostname
  }

  get sender(): SenderTag | undefined {
    return fetchSenderOf(this.#request, this.#info.remoteAddr.port)
  }

  isSameRequest(other: Connection | undefined): boolean {
    return other instanceof DenoConnection && other.#info === this.#info
  }
}
