type Listener = (event: never) => unknown

const listeners: [string, Listener, boolean][] = []

/** Adds a window listener, and remembers it so that `restoreListeners` can add it again. */
export function onWindow(type: string, listener: Listener, capture = false): void {
  listeners.push([type, listener, capture])
  restoreListeners()
}

/** `document.open()` removes every listener. Adding one that is still there does nothing. */
export function restoreListeners(): void {
  for (const [type, listener, capture] of listeners) {
    addEventListener(type, listener as EventListener, capture)
  }
}
