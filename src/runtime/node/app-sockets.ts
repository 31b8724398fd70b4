import type { EventEmitter } from 'node:events'
import { types } from 'node:util'
import type { Context } from 'hono'
import { CORE, contain } from '../../profiler/faults.ts'
import { watchSends, wrapMethod } from '../socket-hooks.ts'
import type { FollowHandler, SocketObserver } from '../types.ts'
import { nodeBindings } from './bindings.ts'
import { internalsOf } from './internals.ts'

/** A socket of the `ws` package, which both of Hono's adapters for Node use. */
type WebSocket = EventEmitter & { readyState: number }

interface Events {
  onMessage(...args: unknown[]): unknown
}

/** `ws` puts its object on the connection, under a symbol, just before it adds its listeners. */
export function watchNodeSocket(c: Context, observer: SocketObserver): void {
  const { incoming, outgoing } = nodeBindings(c)
  // A request that has a response came as an ordinary one, and its connection may serve many more.
  const socket = !outgoing && incoming?.socket
  if (!socket) return
  const look = (): void =>
    contain(CORE, () => {
      const key = Object.getOwnPropertySymbols(socket).find((it) => it.description === 'websocket')
      if (!key) return
      socket.off('newListener', look)
      watchSocket(Reflect.get(socket, key), observer)
    })
  socket.on('newListener', look)
}

function watchSocket(ws: WebSocket, observer: SocketObserver): void {
  observer.opened()
  watchSends(ws, 'send', (data, options) => {
    const isText = typeof data === 'number' || Object(options).binary === false
    observer.sent(isText ? String(data) : data)
  })
  /** Looked for at the first message, by when the adapter is listening. */
  let events: Events | null | undefined
  wrapMethod(
    ws,
    'emit',
    (emit) =>
      function (...args) {
        const [name, data, detail] = args
        const pass = (): unknown => emit.apply(this, args)
        if (name === 'close') observer.closed(Number(data), String(detail))
        if (name === 'close' || name === 'error') return observer.asConnection(pass)
        if (name !== 'message') return pass()
        if (events === undefined) events = contain(CORE, () => eventsOf(ws)) ?? null
        return observer.received(detail ? data : String(data), (follow) => {
          const restore = events && followNextCall(events, follow)
          try {
            return pass()
          } finally {
            restore?.()
          }
        })
      },
  )
}

/**
 * The app's handlers. The adapter drops what `onMessage` returns and catches what it throws, and it
 * keeps the handlers only in the closure of its listener.
 */
function eventsOf(ws: WebSocket): Events | undefined {
  for (const listener of ws.listeners('message')) {
    const scopes = (internalsOf(listener)['[[Scopes]]'] ?? []) as ArrayLike<{ object: object }>
    // The nearest scope is the socket's, and the next is the upgrade's. Names may be minified.
    const values = Array.from(scopes)
      .slice(0, 2)
      .flatMap(({ object }) => Object.values(object))
    const events = values.includes(ws) && values.find(hasOnMessage)
    if (events) return events
  }
  return undefined
}

const hasOnMessage = (value: unknown): value is Events =>
  typeof Object(value).onMessage === 'function'

/** Stands in for `onMessage` until it is called, so the app's own code never sees a change. */
function followNextCall(events: Events, follow: FollowHandler): () => void {
  const own = Object.getOwnPropertyDescriptor(events, 'onMessage')
  const restore = (): void => {
    if (Object.getOwnPropertyDescriptor(events, 'onMessage')?.value !== value) return
    if (own) Reflect.defineProperty(events, 'onMessage', own)
    else Reflect.deleteProperty(events, 'onMessage')
  }
  const value = (...args: unknown[]): unknown => {
    restore()
    return follow(() => events.onMessage?.(...args), types.isAsyncFunction(events.onMessage))
  }
  Reflect.defineProperty(events, 'onMessage', { value, configurable: own?.configurable ?? true })
  return restore
}
