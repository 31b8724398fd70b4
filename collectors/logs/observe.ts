import { contain } from '../../src/authoring/internal.ts'
import { descriptorWith, type Method, type Patches } from '../patching/patches.ts'
import type { Callee } from './buffer.ts'

export interface ObservedCall<This> {
  self: This
  args: unknown[]
  /** Our wrapper. The caller's frames are those below it on the stack. */
  callee: Callee
}

interface Observer<This> {
  before?(call: ObservedCall<This>): void
  after?(call: ObservedCall<This>, result: unknown): void
}

/**
 * Tells the observer of each call of a method, whose outcome it cannot change. An inherited method
 * is wrapped on `target` alone, and not for all that share it.
 */
export function observe<This>(
  patches: Patches,
  target: object,
  key: string | symbol,
  { before, after }: Observer<This>,
): void {
  const name = key as string
  const original: Method | undefined = Reflect.get(target, name)
  if (typeof original !== 'function') return
  function wrapper(this: This, ...args: unknown[]): unknown {
    const call = { self: this, args, callee: wrapper }
    if (before && !patches.undone) contain('logs', () => before(call))
    const result = original?.apply(this, args)
    if (after && !patches.undone) contain('logs', () => after(call, result))
    return result
  }
  // The symbols are copied too, since `promisify` reads them from Node's own functions.
  for (const own of ['name', 'length', ...Object.getOwnPropertySymbols(original)]) {
    Object.defineProperty(wrapper, own, { value: Reflect.get(original, own), configurable: true })
  }
  patches.replace(target, name, () => ({
    before: Object.getOwnPropertyDescriptor(target, name),
    after: descriptorWith(target, name, wrapper),
  }))
}
