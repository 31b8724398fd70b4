// biome-ignore lint/suspicious/noExplicitAny: a wrapper takes whatever the method under it takes
export type Method<This = any> = (this: This, ...args: any[]) => any

/** Wraps a method of one short-lived object. It is never undone, and adds no enumerable key. */
export function wrapOnInstance(
  target: object,
  name: string,
  wrap: (original: Method) => Method,
): void {
  const original: unknown = Reflect.get(target, name)
  if (typeof original !== 'function') return
  Reflect.defineProperty(target, name, descriptorWith(target, name, wrap(original as Method)))
}

/** A descriptor that sets `value`, and leaves the object's enumerable keys as they are. */
export function descriptorWith(target: object, name: string, value: unknown): PropertyDescriptor {
  const enumerable = Object.getOwnPropertyDescriptor(target, name)?.enumerable ?? false
  return { value, enumerable, writable: true, configurable: true }
}

interface Change {
  /** `undefined` if the object did not have the property itself. */
  before: PropertyDescriptor | undefined
  after: PropertyDescriptor
}

/** Replaces properties of long-lived objects, once each, and can put them all back. */
export class Patches {
  /** A wrapper cannot be removed once another library has wrapped it, so each must check this. */
  undone = false
  readonly #changes = new WeakMap<object, Map<string, Change | undefined>>()
  // Weak, since each reload in development makes new objects.
  readonly #owners: WeakRef<object>[] = []

  /** `make` runs once for each property, and may return nothing. A frozen object is left as it is. */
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

  /**
   * Replaces a property's value, own or inherited, with `wrap(value)`, on `target` alone. A getter
   * stays a getter, and is still asked at each read.
   */
  wrapValue<Value>(target: object, name: string, wrap: (original: Value) => Value): void {
    this.replace(target, name, () => {
      // Read first: a lazy getter may redefine the property as it runs.
      const original = Reflect.get(target, name)
      if (!original) return undefined
      const before = Object.getOwnPropertyDescriptor(target, name)
      const found = Object.getOwnPropertyDescriptor(ownerOf(target, name) ?? target, name)
      const getter = found?.get
      if (!getter) return { before, after: descriptorWith(target, name, wrap(original)) }
      function get(this: unknown): Value {
        return wrap(getter?.call(this))
      }
      const enumerable = before?.enumerable ?? false
      return { before, after: { ...found, get, enumerable, configurable: true } }
    })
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

/** The object in `instance`'s prototype chain that defines `name`. */
export function ownerOf(instance: unknown, name: string): object | undefined {
  let owner: object | null = instance == null ? null : Object(instance)
  while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner)
  return owner ?? undefined
}
