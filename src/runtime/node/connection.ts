import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Connection, OutgoingResponse, SenderTag } from '../types.ts'
import { serverOf } from './bindings.ts'
import { senderOf } from './client-sockets.ts'

/** Adapters for serverless hosts imitate `IncomingMessage`, so any part of it may be missing. */
export class NodeConnection implements Connection {
  readonly response: OutgoingResponse | undefined
  readonly #incoming: IncomingMessage

  constructor(incoming: IncomingMessage, outgoing: ServerResponse | undefined) {
    this.#incoming = incoming
    this.response = outgoing && new NodeResponse(outgoing)
  }

  get peerAddress(): string | undefined {
    return this.#incoming.socket?.remoteAddress
  }

  get rawHeaders(): string[] | undefined {
    return this.#incoming.rawHeaders
  }

  get sender(): SenderTag | undefined {
    const { socket } = this.#incoming
    return socket ? senderOf(socket) : undefined
  }

  get isServerClosing(): boolean {
    return serverOf(this.#incoming)?.listening === false
  }

  isSameRequest(other: Connection | undefined): boolean {
    return other instanceof NodeConnection && other.#incoming === this.#incoming
  }

  tapBody(onChunk: (chunk: unknown) => void): boolean {
    const incoming = this.#incoming
    // Some hosts read the body before the app runs, and leave it here.
    if ('rawBody' in incoming) onChunk(incoming.rawBody)
    else if (incoming.readableDidRead) return false
    else tapUnread(incoming, onChunk)
    return true
  }
}

function tapUnread(incoming: IncomingMessage, onChunk: (chunk: unknown) => void): void {
  // What arrived while an earlier middleware was waiting. Should Node drop this property, the
  // preview stays empty rather than starting in the middle.
  if (incoming.readableLength > 0) {
    const { readableBuffer } = incoming as { readableBuffer?: Iterable<unknown> }
    if (!readableBuffer?.[Symbol.iterator]) return
    for (const chunk of readableBuffer) onChunk(chunk)
  }
  // A `data` listener would start the flow; `push` only sees what Node hands over anyway.
  const { push } = incoming
  function tappedPush(this: IncomingMessage, chunk: unknown, encoding?: BufferEncoding): boolean {
    onChunk(chunk)
    return push.call(this, chunk, encoding)
  }
  // Not written in place: V8 would take that for a method, and keep the request in its old space.
  incoming.push = tappedPush
}

export class NodeResponse implements OutgoingResponse {
  readonly #outgoing: ServerResponse

  constructor(outgoing: ServerResponse) {
    this.#outgoing = outgoing
  }

  get sentStatus(): number | undefined {
    return this.#outgoing.headersSent ? this.#outgoing.statusCode : undefined
  }

  get isEnded(): boolean {
    return this.#outgoing.writableEnded
  }

  get isClosed(): boolean {
    // An HTTP/2 response has no `closed`, but its stream knows.
    const { stream } = this.#outgoing as { stream?: { destroyed: boolean } }
    return this.#outgoing.closed || stream?.destroyed === true
  }

  getHeader(name: string): string | undefined {
    return this.#outgoing.getHeader(name)?.toString()
  }

  setHeader(name: string, value: string): void {
    this.#outgoing.setHeader(name, value)
  }

  onClose(listener: () => void): void {
    this.#outgoing.once('close', listener)
  }
}
