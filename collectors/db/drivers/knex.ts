import { settled } from '../hooks/observe.ts'
import type { Patches } from '../hooks/patches.ts'

/** Knex keeps a pool of its own, above the driver's clients. */
export function hookKnexPool(patches: Patches, prototype: unknown): void {
  patches.method(prototype, 'acquireConnection', (original) => {
    return function acquireConnection(this: unknown, ...args) {
      const log = patches.log()
      const since = performance.now()
      const acquiring = original.apply(this, args)
      if (!log) return acquiring
      return settled<unknown>(acquiring, (_, client) => {
        if (client instanceof Object) log.waited(client, performance.now() - since)
      })
    }
  })
}
