import { CORE, contain } from '../profiler/faults.ts'
import type { SocketObserver } from './types.ts'

const OPEN = 1

type Method = (this: unknown, ...args: unknown[]) => unknown

/** Replaces a method on this one object, where `Object.keys` does not show it. */
export function wrapMethod(target: object, name: string, wrap: (original: Method) => Method): void {
  const original: unknown = Reflect.get(target, name)
  if (typeof original !== 'function') return
  const value = wrap(original as Method)
  Reflect.defineProperty(target, name, { value, writable: true, configurable: true })
}

/** Reports what a socket's method sends. What a closed socket is given goes nowhere. */
export function watchSends(
  socket: { readonly readyState: number },
  method: string,
  onSent: (...args: unknown[]) => void,
): void {
  wrapMethod(
    socket,
    method,
    (send) =>
      function (...args) {
        const wasOpen = socket.readyState === OPEN
        const result = send.apply(this, args)
        if (wasOpen) contain(CORE, () => onSent(...args))
        return result
      },
  )
}

/** Runs a message's handler, where our caller is the one that gets its result. */
export function handleMessage(
  observer: SocketObserver,
  data: unknown,
  handler: () => unknown,
): unknown {
  return observer.received(data, (follow) => follow(handler))
}
