import type { Scope } from '../../src/authoring/index.ts'
import { contain, maskerOf } from '../../src/authoring/internal.ts'
import { type Content, currentBuffer } from './buffer.ts'

/**
 * Shows a value in the logs panel, and returns it. It prints nothing, and does nothing at all in
 * production or outside a profiled request.
 * @example const total = sum(dump(cart.items, 'items'))
 */
export function dump<Value>(value: Value, label?: string): Value {
  // `list.map(dump)` passes an index.
  const message = typeof label === 'string' ? label : ''
  const read = (scope: Scope): Content => ({
    message,
    values: [maskerOf(scope).maskLabelled(`${message}:`, value)],
  })
  contain('logs', () => currentBuffer()?.add('dump', 'dump', read, dump))
  return value
}
