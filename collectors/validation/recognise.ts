import type { RouterRoute } from 'hono/types'
import { findTargetHandler } from 'hono/utils/handler'
import { closureOf } from './closures.ts'

/** What is known of one validator middleware. Either part may be unknown. */
export interface Validator {
  target: string | undefined
  /** Present for an adapter such as `zValidator` or `sValidator`. */
  schema: object | undefined
}

const TARGETS: unknown[] = ['json', 'form', 'query', 'param', 'header', 'cookie']

const known = new WeakMap<object, Validator | null>()

const isSchema = (value: unknown): value is object =>
  Object(value) === value && ('~standard' in Object(value) || 'safeParseAsync' in Object(value))

/**
 * Hono's `validator()` makes an anonymous function and marks it in no way, so it is known by the
 * method that it calls, whose name survives minifying. A hook may answer without passing the errors
 * on, so they can be seen only at the schema, which is found by kind among the closure's values.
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
