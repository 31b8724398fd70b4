import { AsyncLocalStorage } from 'node:async_hooks'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { ClientRequest, IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import type { Context, Next } from 'hono'
import { currentRecording, outsideRecording } from '../../profiler/current.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { processWide } from '../../profiler/process-wide.ts'
import type { Recording } from '../../profiler/recording.ts'
import { nodeBindings } from '../../runtime/node/bindings.ts'

/** The request whose handler is running, and whether the access guard admitted it. */
export interface Sender {
  admitted: boolean
  c: Context | undefined
  recording?: Recording
}

/** What is kept of a sender for as long as a connection that it used stays open. */
export interface SocketSender {
  admitted: boolean
  id: string | undefined
}

const unrecorded = processWide('unrecorded-requests', () => new AsyncLocalStorage<Sender>())
const socketSenders = processWide('socket-senders', () => new Map<Socket, SocketSender | null>())

/** Hands a request to the app unrecorded. Any request that it sends will share its verdict. */
export function runUnrecorded(c: Context, next: Next, admitted: boolean): Promise<void> {
  // A request from the network must not inherit a recording from the connection that it came on.
  return outsideRecording(() => unrecorded.run({ admitted, c }, next))
}

function currentSender(): Sender | undefined {
  const recording = currentRecording()
  return recording ? { admitted: true, c: recording.target.c, recording } : unrecorded.getStore()
}

/** The request that sent this one with `app.request()` or `app.fetch()`, with its `env` or without. */
export function inProcessSender(c: Context): Sender | undefined {
  const sender = currentSender()
  if (!sender || sender.c === c) return undefined
  const { incoming } = nodeBindings(c)
  const isFromNetwork = incoming && incoming !== (sender.c && nodeBindings(sender.c).incoming)
  return isFromNetwork ? undefined : sender
}

/** The request that sent this one with `fetch` or `node:http`, if the peer is this very process. */
export function socketSender(incoming: IncomingMessage | undefined): SocketSender | undefined {
  if (!incoming?.socket || socketSenders.size === 0) return undefined
  const { remotePort, localPort } = incoming.socket
  for (const [socket, sender] of socketSenders) {
    if (sender && socket.localPort === remotePort && socket.remotePort === localPort) return sender
  }
  return undefined
}

/** Notes who last sent a request on each outgoing connection. It returns its undo. */
export function watchSockets(): () => void {
  const fetches = new WeakMap<object, SocketSender | null>()
  const senderNow = (): SocketSender | null => {
    const sender = currentSender()
    return sender ? { admitted: sender.admitted, id: sender.recording?.id } : null
  }
  const note = (socket: Socket | null, sender: SocketSender | null): void => {
    if (!socket || socket.destroyed) return
    if (!socketSenders.has(socket)) socket.once('close', () => socketSenders.delete(socket))
    socketSenders.set(socket, sender)
  }
  type Message = { request: ClientRequest; socket: Socket }
  const listeners: Record<string, (message: Message) => unknown> = {
    'undici:request:create': ({ request }) => fetches.set(request, senderNow()),
    'undici:client:sendHeaders': ({ request, socket }) =>
      note(socket, fetches.get(request) ?? null),
    'http.client.request.start': ({ request }) => note(request.socket, senderNow()),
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
