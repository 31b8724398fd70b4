import { contain, currentRecording } from '../../src/authoring/internal.ts'
import { runtime } from '../../src/runtime/index.ts'
import type { Method, Patches } from '../patching/patches.ts'
import { type Listener, whenSettled } from '../patching/settled.ts'

/** A call of a Worker's binding, as it begins. */
export interface BindingCall {
  /** Its name in `env`. */
  binding: string
  method: string
  /** One key, the several of a bulk read, or the prefix of a `list`. */
  keys: string[]
  args: unknown[]
}

/** Hears of a call in a profiled request, and returns what hears of its end. */
export type BindingListener = (call: BindingCall) => Listener | undefined

function keysOf(given: unknown): string[] {
  const keys: unknown[] = [typeof given === 'string' ? given : (Object(given).prefix ?? given)]
  return keys.flat().filter((key) => typeof key === 'string')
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
          const keys = keysOf(args[0])
          for (const key of keys) currentRecording()?.masker.findInKey(binding, key)
          return listener({ binding, method, keys, args })
        })
        return onEnd ? whenSettled(collector, result, onEnd) : result
      }
    patches.wrapValue(Object.getPrototypeOf(first), method, wrap)
  }
}
