import type { DriverPatches } from '../hooks/driver-patches.ts'

/** Knex keeps a pool of its own, above the driver's clients. */
export function hookKnexPool(patches: DriverPatches, prototype: unknown): void {
  patches.hook(prototype, 'acquireConnection', () => {
    const log = patches.log()
    if (!log) return undefined
    const since = performance.now()
    return {
      settled(_, client) {
        if (client instanceof Object) log.waited(client, performance.now() - since)
      },
    }
  })
}
