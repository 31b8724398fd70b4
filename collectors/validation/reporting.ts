import { contain } from '../../src/authoring/internal.ts'
import type { Method } from '../patching/patches.ts'

/** The same method, which also reports each call. A fault in `report` never reaches the caller. */
export function reporting(
  method: Method,
  report: (args: unknown[], result: unknown, receiver: unknown) => void,
): Method {
  return function (...args) {
    const result = method.apply(this, args)
    const tell = (outcome: unknown): void =>
      contain('validation', () => report(args, outcome, this))
    if (result instanceof Promise) result.then(tell, () => {})
    else tell(result)
    return result
  }
}
