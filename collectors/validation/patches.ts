type Method = (this: unknown, ...args: unknown[]) => unknown

/** Gives the replacement for a property's value. */
type Wrap = (original: never) => unknown

/** Replaces properties of objects that are not ours, once each, and can put them all back. */
export class Patches {
  #patched = new WeakMap<object, Map<string, PropertyDescriptor | undefined>>()
  // Weak, since each reload in development makes new schemas.
  #owners: WeakRef<object>[] = []

  apply(owner: object, key: string, wrap: Wrap): void {
    const originals = this.#patched.get(owner) ?? new Map()
    if (originals.has(key)) return
    if (originals.size === 0) this.#owners.push(new WeakRef(owner))
    // Read first: a lazy getter may define the property as it runs.
    const original = Reflect.get(owner, key)
    const descriptor = Object.getOwnPropertyDescriptor(owner, key)
    this.#patched.set(owner, originals.set(key, descriptor))
    if (!original) return
    const { enumerable = false } = descriptor ?? {}
    const value = wrap(original as never)
    // A frozen object refuses, and is left unwatched.
    Reflect.defineProperty(owner, key, { value, enumerable, configurable: true, writable: true })
  }

  undo(): void {
    for (const owner of this.#owners.flatMap((reference) => reference.deref() ?? [])) {
      for (const [key, descriptor] of this.#patched.get(owner) ?? []) {
        if (descriptor) Reflect.defineProperty(owner, key, descriptor)
        else Reflect.deleteProperty(owner, key)
      }
    }
    this.#patched = new WeakMap()
    this.#owners = []
  }
}

/** The same method, which also reports each call. A fault in `report` never reaches the caller. */
export function reporting(
  method: Method,
  report: (args: unknown[], result: unknown, receiver: unknown) => void,
): Method {
  return function (...args) {
    const result = method.apply(this, args)
    const tell = (outcome: unknown): void => quietly(() => report(args, outcome, this))
    if (result instanceof Promise) result.then(tell, () => {})
    else tell(result)
    return result
  }
}

export function quietly(work: () => void): void {
  try {
    work()
  } catch {
    // An exotic value costs the panel a row, and the app nothing.
  }
}
