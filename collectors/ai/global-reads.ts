import { contain, currentRecording, framesBelow } from '../../src/authoring/internal.ts'
import { callerHere, callers } from './callers.ts'

// An ES module cannot be patched, but two clients read a global as a call begins, while the user's
// line is still on the stack. Those globals get a getter. Their values stay the app's.

const AI_SDK_INTEGRATIONS = 'AI_SDK_TELEMETRY_INTEGRATIONS'
const OPEN_TELEMETRY = Symbol.for('opentelemetry.js.api.1')

function noteCaller(userAgent: RegExp): void {
  const caller = callerHere(userAgent)
  try {
    if (caller) callers.enterWith(caller)
  } catch {
    // workerd has no `enterWith`.
  }
}

/** With `whileUnset`, the getter goes once the global has a value. */
function watchGlobal(
  key: string | symbol,
  onRead: (getter: () => unknown) => void,
  { whileUnset = false } = {},
): () => void {
  const before = Object.getOwnPropertyDescriptor(globalThis, key)
  if (before && (whileUnset || !before.writable)) return () => {}
  let value: unknown = before?.value
  function get(): unknown {
    if (currentRecording()) contain('ai', () => onRead(get))
    return value
  }
  function set(given: unknown): void {
    value = given
    if (whileUnset) undo()
  }
  function undo(): void {
    if (Object.getOwnPropertyDescriptor(globalThis, key)?.get !== get) return
    Reflect.deleteProperty(globalThis, key)
    if (value !== undefined) Reflect.set(globalThis, key, value)
  }
  Reflect.defineProperty(globalThis, key, { get, set, configurable: true })
  return undo
}

/** `generateText` and `streamText` look for integrations. One of ours would change what they do. */
export const watchAiSdk = (): (() => void) =>
  watchGlobal(AI_SDK_INTEGRATIONS, () => noteCaller(/\bai(-sdk)?[/-]/))

/** `messages.create` looks for a tracer. An app that has one reads that global too often to watch. */
export function watchAnthropic(): () => void {
  const onRead = (getter: () => unknown): void => {
    const files = framesBelow(getter, 2).map((frame) => frame.getFileName())
    if (files.some((file) => file?.includes('@anthropic-ai'))) noteCaller(/^Anthropic/)
  }
  return watchGlobal(OPEN_TELEMETRY, onRead, { whileUnset: true })
}
