import { AsyncLocalStorage } from 'node:async_hooks'

/** A service that is being built. With an async factory, that lasts until its promise settles. */
export interface Build {
  readonly container: object
  readonly name: string
  /** The build whose factory asked for this one. */
  readonly parent: Build | undefined
  /** The builds that its factory has asked for. */
  readonly needs: Set<Build>
  isPending: boolean
}

// All containers share these, so a circular dependency is caught even if it passes through several.
const stack: Build[] = []
/** Says whose factory is running after an `await`, when the stack no longer does. */
const storage = new AsyncLocalStorage<Build>()
const byPromise = new WeakMap<object, Build>()
let followed = 0

/** The build whose factory is running, if any. */
export function currentBuild(): Build | undefined {
  const build = stack.at(-1) ?? storage.getStore()
  return build?.isPending ? build : undefined
}

/** Not a subclass or other thenable: a query builder would run its query when it is awaited. */
function isPlainPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.constructor === Promise
}

/**
 * Runs `make`, and throws if the service is among those that wait for it. With `follow`, lookups
 * after an `await` are checked too. `onRejected` is called if `make` gives a promise that rejects.
 */
export function trackBuild(
  container: object,
  name: string,
  make: () => unknown,
  { follow = false, onRejected }: { follow?: boolean; onRejected?: () => void } = {},
): unknown {
  const parent = currentBuild()
  const chain = follow ? chainTo(parent) : stack
  if (chain.some((step) => step.container === container && step.name === name)) {
    throw circular([...chain.map((step) => step.name), name])
  }
  const build: Build = { container, name, parent, needs: new Set(), isPending: true }
  parent?.needs.add(build)
  const end = (): void => {
    build.isPending = false
    build.needs.clear()
    if (follow && --followed === 0) stopFollowing()
  }
  if (follow) followed++
  stack.push(build)
  let made: unknown
  try {
    made = follow ? storage.run(build, make) : make()
  } finally {
    stack.pop()
    if (!follow || !isPlainPromise(made)) end()
  }
  if (!follow || !isPlainPromise(made)) return made
  // A new promise, so that a rejection which nobody awaits is still reported.
  const settled = made.finally(end).catch((error: unknown) => {
    onRejected?.()
    throw error
  })
  byPromise.set(settled, build)
  return Object.assign(settled, Object.fromEntries(Object.entries(made)))
}

/** Call it with a kept instance. It throws if that is a promise which waits for the running factory. */
export function trackReuse(instance: unknown): void {
  const waiter = followed > 0 ? currentBuild() : undefined
  const build = waiter && byPromise.get(instance as object)
  if (!waiter || !build?.isPending) return
  const path = pathBetween(build, waiter)
  if (path) throw circular([...path, build.name])
  waiter.needs.add(build)
}

function chainTo(build: Build | undefined): Build[] {
  return build?.isPending ? [...chainTo(build.parent), build] : []
}

function pathBetween(from: Build, to: Build): string[] | undefined {
  if (from === to) return [to.name]
  for (const next of from.needs) {
    const rest = pathBetween(next, to)
    if (rest) return [from.name, ...rest]
  }
  return undefined
}

function circular(path: string[]): Error {
  return new Error(
    `Circular dependency: ${path.join(' -> ')}. Let one of them look the other up when used.`,
  )
}

/** Before Node 24, a storage that is in use adds to the cost of every promise. */
function stopFollowing(): void {
  try {
    storage.disable()
  } catch {
    // workerd has no `disable`, and no such cost.
  }
}
