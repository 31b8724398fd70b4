import { contain } from '../../src/authoring/internal.ts'
import type { Method, Patches } from '../patching/patches.ts'
import { reporting } from './reporting.ts'
import { currentState, noteResult } from './state.ts'

// A validator's hook may answer without passing the errors on, so they can be seen only at the
// schema. To validate the input a second time would run the app's refinements twice, so the
// schema's two entry points are wrapped instead. If that cannot be done, the schema works as
// before, and the errors are read from the app's reply.

interface StandardSchema {
  validate: Method
}

/** Records the call that the running validator makes. Every other call passes straight through. */
function observed(schema: object, method: Method): Method {
  return function (...args) {
    const state = contain('validation', currentState)
    const run = state?.open
    if (!state || run?.schema !== schema) return method.apply(this, args)
    return reporting(method, ([input], result) => {
      if (state.open !== run || run.submitted) return
      run.vendor = Object(Reflect.get(schema, '~standard')).vendor ?? 'zod'
      noteResult(run, input, result, state.scope)
    }).apply(this, args)
  }
}

/** A copy, since a library may freeze its `~standard` object or share it between schemas. */
function observedStandard(schema: object, standard: StandardSchema): StandardSchema {
  if (typeof standard.validate !== 'function') return standard
  const value = observed(schema, standard.validate.bind(standard))
  return Object.create(Object.getPrototypeOf(standard), {
    ...Object.getOwnPropertyDescriptors(standard),
    validate: { value, enumerable: true, writable: true, configurable: true },
  })
}

/** `zValidator` calls the schema's `safeParseAsync`, and `sValidator` its `~standard.validate`. */
export function hookSchema(patches: Patches, schema: object): void {
  patches.wrapValue<Method>(schema, 'safeParseAsync', (parse) =>
    typeof parse === 'function' ? observed(schema, parse) : parse,
  )
  patches.wrapValue<StandardSchema>(
    schema,
    '~standard',
    (standard) => contain('validation', () => observedStandard(schema, standard)) ?? standard,
  )
}
