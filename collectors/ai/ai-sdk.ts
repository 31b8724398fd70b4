import { callerHere, callers } from './callers.ts'

const INTEGRATIONS = 'AI_SDK_TELEMETRY_INTEGRATIONS'

/**
 * The AI SDK reads this global as `generateText` or `streamText` begins, while the user's line is
 * still on the stack. Its value stays the app's: an integration of ours would change what the SDK does.
 */
export function watchAiSdk(): () => void {
  const before = Object.getOwnPropertyDescriptor(globalThis, INTEGRATIONS)
  if (before && !before.writable) return () => {}
  let value: unknown = before?.value
  function get(): unknown {
    const caller = callerHere(/\bai(-sdk)?[/-]/)
    try {
      if (caller) callers.enterWith(caller)
    } catch {
      // workerd has no `enterWith`.
    }
    return value
  }
  const set = (given: unknown): void => {
    value = given
  }
  Reflect.defineProperty(globalThis, INTEGRATIONS, { get, set, configurable: true })
  return () => {
    if (Object.getOwnPropertyDescriptor(globalThis, INTEGRATIONS)?.get !== get) return
    Reflect.deleteProperty(globalThis, INTEGRATIONS)
    if (value !== undefined) Reflect.set(globalThis, INTEGRATIONS, value)
  }
}
