import {
  type ClientRequest,
  request as httpRequest,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type ServerResponse,
} from 'node:http'
import { request as httpsRequest } from 'node:https'
import { type Duplex, pipeline } from 'node:stream'
import { FRONT_END_HEADER } from '../server/access/plugin-headers.ts'
import { clientOf } from './guard.ts'

/** Headers of one connection, and those that the guard has judged and the API would misjudge. */
const NOT_RELAYED =
  /^(:.*|connection|keep-alive|transfer-encoding|upgrade|host|origin|referer|sec-fetch-.*|forwarded|via|x-forwarded-.*|.*-(real|client|connecting)-ip)$/

const relayed = (headers: IncomingHttpHeaders): IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !NOT_RELAYED.test(name)))

const ignore = (): void => {}

/** Passes admitted requests for Lantern's own routes on to the API. Paths are below `target`. */
export class Relay {
  readonly #target: URL

  constructor(target: URL) {
    this.#target = target
  }

  request(request: IncomingMessage, response: ServerResponse, path: string): void {
    const fail = (error: string): void => {
      if (response.headersSent) response.destroy()
      else
        response
          .writeHead(502, { 'content-type': 'application/json' })
          .end(JSON.stringify({ error }))
    }
    const sent = this.#send(request, path, request.method)
    sent.on('error', () => fail(`The API at ${this.#target.origin} cannot be reached.`))
    sent.on('response', (reply) => {
      const { statusCode = 502, headers } = reply
      // Lantern puts this header on all of its JSON, so a reply that lacks it is the app's own.
      if (path === '/api/settings' && !headers['cross-origin-resource-policy']) {
        reply.resume()
        fail(
          `Lantern is not at ${this.#target}: the API answered ${statusCode}. Add app.use(lantern()) there, or see its log.`,
        )
        return
      }
      // An event stream opens for the browser only once it has the headers.
      response.writeHead(statusCode, relayed(headers))
      response.flushHeaders?.()
      pipeline(reply, response, ignore)
    })
    response.on('close', () => sent.destroy())
    request.pipe(sent)
  }

  upgrade(request: IncomingMessage, socket: Duplex, path: string): void {
    const sent = this.#send(request, path, 'GET', { connection: 'upgrade', upgrade: 'websocket' })
    socket.on('error', ignore).on('close', () => sent.destroy())
    sent.on('error', () => socket.destroy())
    sent.on('response', () => this.refuseUpgrade(socket))
    sent.on('upgrade', ({ headers }, upstream, head) => {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
      socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`)
      socket.write(head)
      upstream.on('error', ignore).on('close', () => socket.destroy())
      socket.on('close', () => upstream.destroy())
      upstream.pipe(socket).pipe(upstream)
    })
    sent.end()
  }

  refuseUpgrade(socket: Duplex): void {
    socket.on('error', ignore)
    socket.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => socket.destroy())
  }

  /** Tells the API the origin of a page that is loading, before the page makes its first call. */
  announce(page: IncomingMessage): void {
    const sent = this.#send(page, '/api/settings', 'GET', { 'content-length': '0' })
    sent.on('error', ignore).on('response', (reply) => reply.on('error', ignore).resume())
    sent.setTimeout(5000, () => sent.destroy()).end()
  }

  #send(
    from: IncomingMessage,
    path: string,
    method: string | undefined,
    extra: IncomingHttpHeaders = {},
  ): ClientRequest {
    const scheme = 'encrypted' in from.socket && from.socket.encrypted ? 'https' : 'http'
    const origin = `${scheme}://${clientOf(from).host}`
    const headers = { ...relayed(from.headers), ...extra, [FRONT_END_HEADER]: origin }
    const send = this.#target.protocol === 'https:' ? httpsRequest : httpRequest
    // With no agent no idle connection is kept, which would hold up the API's restart.
    return send(this.#target.href + path, { method, headers, agent: false })
  }
}
