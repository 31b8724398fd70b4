import { contain } from '../../../src/authoring/internal.ts'
import { runtime } from '../../../src/runtime/index.ts'
import type { Callee } from '../record/query-log.ts'
import type { DriverPatches } from './driver-patches.ts'
import { builtAt, siteOf } from './origin.ts'

// On Bun the line that awaits a query is never on the stack, so the line that builds it is kept.

function note(patches: DriverPatches, query: unknown, callee: Callee): void {
  const log = patches.log()
  const site = log && siteOf(log, callee)
  if (site && Object(query) === query) builtAt.set(query as object, { log, site })
}

/** For the methods that return a query. */
export function hookBuilders(patches: DriverPatches, prototype: unknown, names: string[]): void {
  for (const name of names) {
    patches.hook(prototype, name, (_self, _args, callee) => ({
      returned: (failure, query) => failure ?? note(patches, query, callee),
    }))
  }
}

/** For a query class that extends `Promise`, and that only its driver's closures construct. */
export function hookConstruction(patches: DriverPatches, prototype: unknown): void {
  const { constructor: Query } = Object(prototype)
  if (!runtime.stack.hidesAwait || Object.getPrototypeOf(Query) !== Promise) return
  function constructed(query: object): void {
    contain('db', () => note(patches, query, constructed))
  }
  patches.parent(
    Query,
    class extends Promise<unknown> {
      constructor(...args: ConstructorParameters<typeof Promise<unknown>>) {
        super(...args)
        constructed(this)
      }
    },
  )
}
