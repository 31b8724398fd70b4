import type { Context } from 'hono'
import { processWide } from '../../events/process-wide.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { handleMessage, watchSends, wrapMethod } from '../socket-hooks.ts'
import type { SocketObserver } from '../types.ts'

declare const Deno: object

/** The hook is installed once in a process, when the app first gets a handshake. */
function install(): WeakMap<object, SocketObserver> {
  const observers = new WeakMap<object, SocketObserver>()
  wrapMethod(Deno, 'upgradeWebSocket', (upgrade) => (...args) => {
    const upgraded = upgrade.apply(Deno, args) as { socket: WebSocket }
    const observer = observers.get(args[0] as object)
    // Hono's adapter sets the handlers as soon as this returns, and no event can come before that.
    if (observer) queueMicrotask(() => contain(CORE, () => watchSocket(upgraded.socket, observer)))
    return upgraded
  })
  return observers
}

export function watchDenoSocket(c: Context, observer: SocketObserver): void {
  processWide('deno.sockets', install).set(c.req.raw, observer)
}

function watchSocket(socket: WebSocket, observer: SocketObserver): void {
  const { onopen, onmessage, onclose, onerror } = socket
  // With no such handler, the app listens in some way of its own.
  if (!onmessage) return
  watchSends(socket, 'send', (data) => observer.sent(data))
  socket.onopen = (event) => {
    observer.opened()
    return observer.asConnection(() => onopen?.call(socket, event))
  }
  socket.onmessage = (event) =>
    handleMessage(observer, event.data, () => onmessage.call(socket, event))
  socket.onclose = (event) => {
    observer.closed(event.code, event.reason)
    return observer.asConnection(() => onclose?.call(socket, event))
  }
  if (onerror) socket.onerror = (event) => observer.asConnection(() => onerror.call(socket, event))
}
