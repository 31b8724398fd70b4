// How the `db` and `validation` collectors hook objects that are not Lantern's own.

// biome-ignore lint/suspicious/noExplicitAny: a wrapper takes whatever the method under it takes
export type Method<This = any> = (this: This, ...args: any[]) => any

/** Replaces a method of one short-lived object, without showing up among its keys. */
export function shadow(target: object, name: string, wrap: (original: Method) => Method): void {
  const original: unknown = Reflect.get(target, name)
  if (typeof original !== 'function') return
  Reflect.defineProperty(target, name, holding(target, name, wrap(original as Method)))
}

/** A descriptor for `value` that leaves the object's keys as they are. */
export function holding(target: object, name: string, value: unknown): PropertyDescriptor {
  const enumerable = Object.getOwnPropertyDescriptor(target, name)?.enumerable ?? false
  return { value, enumerable, writable: true, configurable: true }
}

interface Change {
  /** `undefined` if the object did not have the property itself. */
  before: PropertyDescriptor | undefined
  after: PropertyDescriptor
}

/** Replaces properties of long-lived objects, once each, and can put them all back. */
export class Replacements {
  /** A wrapper that another library has wrapped in turn stays, and must then pass all through. */
  undone = false
  readonly #changes = new WeakMap<object, Map<string, Change | undefined>>()
  // Weak, since each reload in development makes new objects.
  readonly #owners: WeakRef<object>[] = []

  /** `make` is asked once for each property, and may decline. A frozen object is left as it is. */
  replace(owner: object, name: string, make: () => Change | undefined): void {
    let changes = this.#changes.get(owner)
    if (this.undone || changes?.has(name)) return
    if (!changes) {
      changes = new Map()
      this.#changes.set(owner, changes)
      this.#owners.push(new WeakRef(owner))
    }
    const change = make()
    changes.set(name, change)
    if (change) Reflect.defineProperty(owner, name, change.after)
  }

  undo(): void {
    this.undone = true
    for (const owner of this.#owners.splice(0).flatMap((reference) => reference.deref() ?? [])) {
      for (const [name, change] of this.#changes.get(owner) ?? []) {
        const now = Object.getOwnPropertyDescriptor(owner, name)
        if (!change || now?.get !== change.after.get || now?.value !== change.after.value) continue
        if (change.before) Reflect.defineProperty(owner, name, change.before)
        else Reflect.deleteProperty(owner, name)
      }
    }
  }
}
