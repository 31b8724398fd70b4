import type { Context } from 'hono'
import { processWide } from '../../events/process-wide.ts'
import { CORE, contain } from '../../profiler/faults.ts'
import { handleMessage, watchSends, wrapMethod } from '../socket-hooks.ts'
import type { SocketObserver } from '../types.ts'
import { type BunServer, serverOf } from './connection.ts'

type Handler = (event: never, ws: { raw: { readyState: number } }) => unknown
type Events = Record<'onOpen' | 'onMessage' | 'onClose' | 'onError', Handler | undefined>

const observers = processWide('bun.sockets', () => new WeakMap<object, SocketObserver>())
const hooked = processWide('bun.socket-servers', () => new WeakSet<BunServer>())

/** Hono's adapter hands the app's handlers to `server.upgrade`, as `data.events`. */
export function watchBunSocket(c: Context, observer: SocketObserver): void {
  const server = serverOf(c)
  if (!server) return
  observers.set(c.req.raw, observer)
  if (hooked.has(server)) return
  hooked.add(server)
  hookServer(server, observer.published)
}

function hookServer(server: BunServer, published: SocketObserver['published']): void {
  wrapMethod(server, 'upgrade', (upgrade) => (...args) => {
    contain(CORE, () => {
      const observer = observers.get(args[0] as object)
      const { data } = Object(args[1])
      const isHonos = data?.url instanceof URL && typeof data.events === 'object' && data.events
      if (observer && isHonos) data.events = observed(data.events, observer)
    })
    return upgrade.apply(server, args)
  })
  wrapMethod(server, 'publish', (publish) => (...args) => {
    const result = publish.apply(server, args)
    published(String(args[0]), args[1])
    return result
  })
}

/** The app's object is left as it is, since it may be frozen, or shared between sockets. */
function observed(events: Events, observer: SocketObserver): Events {
  const onError: Handler = (event: ErrorEvent, ws) =>
    observer.afterFailure(event.error, () => events.onError?.(event as never, ws))
  return {
    onOpen(event, ws) {
      contain(CORE, () => watchSocket(ws.raw, observer))
      return observer.asConnection(() => events.onOpen?.(event, ws))
    },
    onMessage: (event: MessageEvent, ws) =>
      handleMessage(observer, event.data, () => events.onMessage?.(event as never, ws)),
    onClose(event: CloseEvent, ws) {
      observer.closed(event.code, event.reason)
      return observer.asConnection(() => events.onClose?.(event as never, ws))
    },
    // Hono rethrows a handler's error only if the app has none of these.
    get onError() {
      return events.onError && onError
    },
  }
}

function watchSocket(socket: { readyState: number }, observer: SocketObserver): void {
  observer.opened()
  for (const form of ['', 'Text', 'Binary']) {
    watchSends(socket, `send${form}`, (data) => observer.sent(data))
    watchSends(socket, `publish${form}`, (topic, data) => observer.published(String(topic), data))
  }
}
