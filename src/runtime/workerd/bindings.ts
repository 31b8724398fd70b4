/** The same values as a handler's `env`, but also in global scope and in jobs. */
function entries(): [string, unknown][] {
  const workers = globalThis.process.getBuiltinModule('cloudflare:workers')
  return Object.entries(Object(workers).env ?? {})
}

/** The Worker's `vars` and secrets. `process.env` has them only from 2025-04-01 on. */
export function variables(): Record<string, string> {
  return Object.fromEntries(
    entries().filter((entry): entry is [string, string] => typeof entry[1] === 'string'),
  )
}

/** By class, and not by their methods, since a service binding has a method of every name. */
export function bindingsOf(className: string): Map<object, string> {
  const found = entries().filter(
    ([, value]) => value && Object.getPrototypeOf(value)?.constructor?.name === className,
  )
  return new Map(found.map(([name, binding]) => [binding as object, name]))
}
