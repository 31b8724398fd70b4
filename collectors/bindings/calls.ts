import { contain, currentRecording } from '../../src/authoring/internal.ts'
import { runtime } from '../../src/runtime/index.ts'
import type { Method, Patches } from '../patching/patches.ts'

/** A call of a Worker's binding, as it begins. */
export interface BindingCall {
  /** Its name in `env`. */
  binding: string
  method: string
  /** The key, the keys with commas between them, or the prefix of a `list`. */
  key: string
}

/** Hears of a call in a profiled request, and returns what hears of its result, if it has one. */
export type BindingListener = (call: BindingCall) => ((result: unknown) => void) | undefined

function keyOf(given: unknown): string {
  if (Array.isArray(given)) return given.filter((key) => typeof key === 'string').join(', ')
  const key: unknown = typeof given === 'string' ? given : Object(given).prefix
  return typeof key === 'string' ? key : ''
}

/** Hooks the prototype, since workerd refuses a Proxy as the receiver of a native method. */
export function hookBindings(
  collector: string,
  patches: Patches,
  kind: { className: string; methods: string[] },
  listener: BindingListener,
): void {
  const names = runtime.bindingsOf?.(kind.className)
  const [first] = names?.keys() ?? []
  if (!names || !first) return
  for (const method of kind.methods) {
    const wrap = (original: Method): Method =>
      function (this: object, ...args) {
        const result = original.apply(this, args)
        if (patches.undone || !currentRecording()) return result
        const binding = names.get(this) ?? kind.className
        const onEnd = contain(collector, () => {
          const key = keyOf(args[0])
          for (const each of key.split(', ')) currentRecording()?.masker.findInKey(binding, each)
          return listener({ binding, method, key })
        })
        if (!onEnd) return result
        // The app gets a promise that follows the binding's, so a rejection stays its own to handle.
        let value: unknown
        return Promise.resolve(result)
          .then((resolved) => (value = resolved))
          .finally(() => contain(collector, () => onEnd(value)))
      }
    patches.wrapValue(Object.getPrototypeOf(first), method, wrap)
  }
}
