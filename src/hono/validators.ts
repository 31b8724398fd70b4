import { types } from 'node:util'
import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { closureOf } from '../stack/functions.ts'

/** What is known of one validator middleware. Either part may be unknown. */
export interface Validator {
  target: string | undefined
  /** Present for an adapter such as `zValidator` or `sValidator`. */
  schema: object | undefined
}

const TARGETS: unknown[] = ['json', 'form', 'query', 'param', 'header', 'cookie']

const known = new WeakMap<object, Validator | null>()

/** A proxy is never taken for one: even asking it for a property would run the app's code. */
function isSchema(value: unknown): value is object {
  if (Object(value) !== value || types.isProxy(value)) return false
  return '~standard' in Object(value) || 'safeParseAsync' in Object(value)
}

/**
 * Hono's `validator()` returns an anonymous function with no mark on it, so it is recognised by its
 * source: it calls `addValidatedData`, a name that survives minifying. Its target and schema are
 * then picked out of its closure by their types, since a minifier renames the variables.
 */
export function validatorOf({ handler }: RouterRoute): Validator | null {
  let validator = known.get(handler)
  if (validator === undefined) {
    const middleware = findTargetHandler(handler)
    const source = Function.prototype.toString.call(middleware)
    validator = /\.addValidatedData\(/.test(source) ? inspect(middleware) : null
    known.set(handler, validator)
  }
  return validator
}

function inspect(middleware: unknown): Validator {
  const values = closureOf(middleware)
  const target = values.find((value) => TARGETS.includes(value)) as string | undefined
  const inner = closureOf(values.find((value) => typeof value === 'function'))
  const schemas = inner.filter(isSchema)
  // An adapter holds the same target and one schema. A user's function may hold anything.
  const isAdapter = target !== undefined && inner.includes(target) && schemas.length === 1
  return { target, schema: isAdapter ? schemas[0] : undefined }
}
