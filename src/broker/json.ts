import { messageOf, unreadable } from './errors.ts'

const MAX_DEPTH = 100

/** Parses untrusted JSON. `subject` names it in errors, such as "The body". */
export function parseJson(text: string, subject: string): unknown {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    // V8 quotes the text around the fault, which may be a password.
    const reason = messageOf(error).replace(/, (\.\.\.)?".*/s, '.')
    throw unreadable(`${subject} is not valid JSON: ${reason}`)
  }
  inspect(value, subject, 0)
  return value
}

/** Refuses a key that would pollute a prototype if a service merged or assigned its input. */
export function checkName(name: string, value: unknown): void {
  const reachesPrototype =
    name === '__proto__' || (name === 'constructor' && Object.hasOwn(Object(value), 'prototype'))
  if (reachesPrototype) throw unreadable(`A value cannot be named "${name}".`)
}

function inspect(value: unknown, subject: string, depth: number): void {
  if (typeof value !== 'object' || value === null) return
  if (depth >= MAX_DEPTH) throw unreadable(`${subject} is nested more than ${MAX_DEPTH} deep.`)
  if (Array.isArray(value)) {
    for (const item of value) inspect(item, subject, depth + 1)
    return
  }
  for (const [name, item] of Object.entries(value)) {
    checkName(name, item)
    inspect(item, subject, depth + 1)
  }
}

/**
 * Serialises a value for another process, and throws on anything that JSON would silently change,
 * such as a Map into `{}`. `subject` names the value in the error.
 */
export function toJson(value: unknown, subject: string): string {
  try {
    return JSON.stringify(value, (_name, item: unknown) => {
      const kind = unsupportedKind(item)
      if (kind) throw new TypeError(`JSON has no form for ${kind}.`)
      return item
    })
  } catch (cause) {
    throw new TypeError(`${subject} cannot be sent. ${messageOf(cause)} Pass plain data.`, {
      cause,
    })
  }
}

function unsupportedKind(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value)
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`
  if (typeof value !== 'object' || value === null) return undefined
  // Map, Set, Error, RegExp, Promise, Blob, typed arrays and the like all name themselves.
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  return tag === 'Object' || tag === 'Array' ? undefined : `a value of type ${tag}`
}

/** JSON turns `undefined` in a list into `null`, which would not trigger a parameter's default. */
export function withoutTrailingUndefined(args: readonly unknown[]): unknown[] {
  return args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1)
}
