import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { ClientRequest } from 'node:http'
import type { Socket } from 'node:net'
import { processWide } from '../../events/process-wide.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import type { SenderTag } from '../types.ts'

/** Each open outgoing socket, with the tag of the latest request that was sent on it. */
const tags = processWide('socket-senders', () => new Map<Socket, SenderTag | undefined>())

/** The tag of the request on an incoming socket, if the other end is a socket of this process. */
export function senderOf(
  incoming: Partial<Pick<Socket, 'remotePort' | 'localPort'>>,
): SenderTag | undefined {
  if (tags.size === 0) return undefined
  const { remotePort, localPort } = incoming
  for (const [socket, tag] of tags) {
    const isSameServer = localPort === undefined || socket.remotePort === localPort
    if (tag && remotePort && socket.localPort === remotePort && isSameServer) return tag
  }
  return undefined
}

/** Tags the sockets that `fetch` and `node:http` send on. Returns the function that stops it. */
export function tagClientSockets(currentTag: () => SenderTag | undefined): () => void {
  // `fetch` gets its socket later, when the async context may be another request's.
  const fetches = new WeakMap<object, SenderTag | undefined>()
  const tagSocket = (socket: Socket | null, tag: SenderTag | undefined): void => {
    // Bun's `fetch` publishes a plain object in place of a socket.
    if (typeof socket?.once !== 'function' || socket.destroyed) return
    if (!tags.has(socket)) socket.once('close', () => tags.delete(socket))
    tags.set(socket, tag)
  }
  type Message = { request: ClientRequest; socket: Socket }
  const listeners: Record<string, (message: Message) => unknown> = {
    'undici:request:create': ({ request }) => fetches.set(request, currentTag()),
    'undici:client:sendHeaders': ({ request, socket }) => tagSocket(socket, fetches.get(request)),
    'http.client.request.start': ({ request }) => tagSocket(request.socket, currentTag()),
  }
  const undos = Object.entries(listeners).map(([channel, listener]) => {
    const guarded = (message: unknown): unknown => contain(CORE, () => listener(message as Message))
    subscribe(channel, guarded)
    return () => unsubscribe(channel, guarded)
  })
  return () => {
    for (const undo of undos) undo()
  }
}
