import { currentLog, type QueryLog } from '../record/query-log.ts'

// biome-ignore lint/suspicious/noExplicitAny: a wrapper takes whatever the driver's method takes
export type Method<This = any> = (this: This, ...args: any[]) => any

/** The object in `instance`'s prototype chain that defines `name`. */
export function ownerOf(instance: unknown, name: string): object | undefined {
  let owner: object | null = instance == null ? null : Object(instance)
  while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner)
  return owner ?? undefined
}

/** Replaces a method of one short-lived object, without showing up among its keys. */
export function shadow(target: object, name: string, wrap: (original: Method) => Method): void {
  const original: unknown = Reflect.get(target, name)
  if (typeof original !== 'function') return
  const enumerable = Object.getOwnPropertyDescriptor(target, name)?.enumerable ?? false
  const value = wrap(original as Method)
  Reflect.defineProperty(target, name, { value, enumerable, writable: true, configurable: true })
}

const REPLACED = Symbol.for('hono-lantern.db.replaced')

/** The changes made to drivers' prototypes. Each is made once, and all can be undone. */
export class Patches {
  #undone = false
  readonly #undo: (() => void)[] = []
  readonly #made = new WeakMap<object, Set<string>>()

  /**
   * The current request's log. A wrapper that another library has wrapped in turn cannot be taken
   * out, so after the undo it gets none, and passes everything through.
   */
  log(): QueryLog | undefined {
    return this.#undone ? undefined : currentLog()
  }

  /** Wraps the method where `instance` inherits it from. One that is not there is left alone. */
  method<This>(instance: unknown, name: string, wrap: (original: Method<This>) => Method<This>) {
    this.#replace(instance, name, (original, before) => {
      const wrapper = wrap(original)
      Object.defineProperty(wrapper, 'name', { value: original.name })
      Object.defineProperty(wrapper, 'length', { value: original.length })
      return [wrapper, { ...before, value: wrapper }]
    })
  }

  /** Makes reading the method call `read`, which returns the function to use. */
  reading(instance: unknown, name: string, makeReader: (original: Method) => () => Method): void {
    this.#replace(instance, name, (original, { enumerable = false }) => {
      const get = makeReader(original)
      function set(this: object, value: unknown): void {
        const field = { value, enumerable: true, writable: true, configurable: true }
        Object.defineProperty(this, name, field)
      }
      return [get, { get, set, enumerable, configurable: true }]
    })
  }

  undo(): void {
    this.#undone = true
    for (const undo of this.#undo.splice(0).reverse()) undo()
  }

  #replace(
    instance: unknown,
    name: string,
    make: (original: Method, before: PropertyDescriptor) => [Method, PropertyDescriptor],
  ): void {
    const owner = ownerOf(instance, name)
    if (this.#undone || !owner || this.#made.get(owner)?.has(name)) return
    const found = Object.getOwnPropertyDescriptor(owner, name) as PropertyDescriptor
    // Drizzle copies descriptors from one class to another, and so may have copied a reader.
    const before: PropertyDescriptor = Reflect.get(Object(found.get), REPLACED) ?? found
    if (typeof before.value !== 'function') return
    const [ours, after] = make(before.value, before)
    if (after.get) Reflect.set(after.get, REPLACED, before)
    if (!Reflect.defineProperty(owner, name, after)) return
    this.#made.set(owner, (this.#made.get(owner) ?? new Set<string>()).add(name))
    this.#undo.push(() => {
      const now = Object.getOwnPropertyDescriptor(owner, name)
      if ((now?.get ?? now?.value) === ours) Object.defineProperty(owner, name, before)
    })
  }
}
