/**
 * The services being built, outermost first. Building is synchronous, so all containers can share
 * one stack, and a circular dependency is caught even if it passes through several of them.
 */
const stack: { container: object; name: string }[] = []

/** The name of the service whose factory is running, if any. */
export function currentBuild(): string | undefined {
  return stack.at(-1)?.name
}

/** Runs `build` with the service on the stack, and throws if it is on the stack already. */
export function trackBuild(container: object, name: string, build: () => unknown): unknown {
  if (stack.some((step) => step.container === container && step.name === name)) {
    const path = [...stack.map((step) => step.name), name].join(' -> ')
    throw new Error(`Circular dependency: ${path}. Let one of them look the other up when used.`)
  }
  stack.push({ container, name })
  try {
    return build()
  } finally {
    stack.pop()
  }
}
