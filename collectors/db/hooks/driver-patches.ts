import { type Method, Replacements } from '../../patching/patches.ts'
import { currentLog, type QueryLog } from '../record/query-log.ts'
import { type Hook, wrap } from './wrapper.ts'

export { type Method, shadow } from '../../patching/patches.ts'

/** The object in `instance`'s prototype chain that defines `name`. */
export function ownerOf(instance: unknown, name: string): object | undefined {
  let owner: object | null = instance == null ? null : Object(instance)
  while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner)
  return owner ?? undefined
}

const REPLACED = Symbol.for('hono-lantern.db.replaced')

/** The changes made to drivers' prototypes. */
export class Patches extends Replacements {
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

  /** Makes reading the method call `read`, which returns the function to use. */
  reading(instance: unknown, name: string, makeReader: (original: Method) => () => Method): void {
    this.#inherited(instance, name, (original, before) => {
      const get = Object.assign(makeReader(original), { [REPLACED]: before })
      function set(this: object, value: unknown): void {
        const field = { value, enumerable: true, writable: true, configurable: true }
        Object.defineProperty(this, name, field)
      }
      return { get, set, enumerable: before.enumerable ?? false, configurable: true }
    })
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
      // Drizzle copies descriptors from one class to another, and so may have copied a reader.
      const before: PropertyDescriptor = Reflect.get(Object(found.get), REPLACED) ?? found
      if (typeof before.value !== 'function') return undefined
      return { before, after: make(before.value, before) }
    })
  }
}
