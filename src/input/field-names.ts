import { InputError, quoted } from './input-error.ts'

const MAX_DEPTH = 20
const STEP = /\.([^.[\]]+)|\[([^[\]]*)\]/g

/**
 * The keys that a name stands for: `a[b].c[]` is `['a', 'b', 'c', '']`. A name that is not written
 * in that way, such as `a[` or `a..b`, is one key.
 */
export function pathOf(name: string): string[] {
  const root = /^[^.[\]]*/.exec(name)?.[0] ?? ''
  const rest = name.slice(root.length)
  if (!root || !rest || rest.replace(STEP, '') !== '') return [name]
  return [
    root,
    ...[...rest.matchAll(STEP)].map(([, dotted, inBrackets]) => dotted ?? inBrackets ?? ''),
  ]
}

/** Refuses a path that is too deep, or that would reach a prototype if the app merged its input. */
export function checkPath(path: readonly string[], name: string): void {
  if (path.length > MAX_DEPTH) {
    throw new InputError(`The field ${quoted(name)} is nested more than ${MAX_DEPTH} deep.`)
  }
  const unsafe = path.find(
    (key, at) => key === '__proto__' || (key === 'constructor' && path[at + 1] === 'prototype'),
  )
  if (unsafe) throw new InputError(`A value cannot be named "${unsafe}".`)
}
