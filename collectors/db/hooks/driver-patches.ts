import { type Method, ownerOf, Patches } from '../../patching/patches.ts'
import { currentLog, type QueryLog } from '../record/query-log.ts'
import { type Hook, wrap } from './wrapper.ts'

/** Marks a getter of ours, and holds the descriptor that it replaced. */
const REPLACED = Symbol.for('hono-lantern.db.replaced')

/** The changes made to drivers' prototypes. */
export class DriverPatches extends Patches {
  readonly #parents = new Map<object, object>()

  /** The current request's log, or none after the undo. */
  log(): QueryLog | undefined {
    return this.undone ? undefined : currentLog()
  }

  /** Runs `hook` before each call of a driver's method. */
  hook<This>(instance: unknown, name: string, hook: Hook<This>): void {
    this.method<This>(instance, name, (original) => wrap(original, hook))
  }

  /** Replaces the method where `instance` inherits it from. One that is not there is left alone. */
  method<This>(instance: unknown, name: string, make: (original: Method<This>) => Method<This>) {
    this.#inherited(instance, name, (original, before) => {
      const wrapper = make(original)
      Object.defineProperty(wrapper, 'name', { value: original.name })
      Object.defineProperty(wrapper, 'length', { value: original.length })
      return { ...before, value: wrapper }
    })
  }

  /** Replaces the method with a getter, so that a hook runs as soon as the property is read. */
  getter(instance: unknown, name: string, makeGetter: (original: Method) => () => Method): void {
    this.#inherited(instance, name, (original, before) => {
      const get = Object.assign(makeGetter(original), { [REPLACED]: before })
      function set(this: object, value: unknown): void {
        const field = { value, enumerable: true, writable: true, configurable: true }
        Object.defineProperty(this, name, field)
      }
      return { get, set, enumerable: before.enumerable ?? false, configurable: true }
    })
  }

  /** Has a class call another parent's constructor. Its instances' prototypes stay as they are. */
  parent(child: object, parent: object): void {
    if (this.undone || this.#parents.has(child)) return
    this.#parents.set(child, Object.getPrototypeOf(child))
    Reflect.setPrototypeOf(child, parent)
  }

  override undo(): void {
    super.undo()
    for (const [child, parent] of this.#parents) Reflect.setPrototypeOf(child, parent)
    this.#parents.clear()
  }

  #inherited(
    instance: unknown,
    name: string,
    make: (original: Method, before: PropertyDescriptor) => PropertyDescriptor,
  ): void {
    const owner = ownerOf(instance, name)
    if (!owner) return
    this.replace(owner, name, () => {
      const found = Object.getOwnPropertyDescriptor(owner, name) as PropertyDescriptor
      // Drizzle copies descriptors from one class to another, and so may have copied our getter.
      const before: PropertyDescriptor = Reflect.get(Object(found.get), REPLACED) ?? found
      if (typeof before.value !== 'function') return undefined
      return { before, after: make(before.value, before) }
    })
  }
}
