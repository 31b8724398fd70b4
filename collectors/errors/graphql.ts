import { collectorState } from '../../src/authoring/index.ts'
import { contain } from '../../src/authoring/internal.ts'
import { watchCommonJs } from '../patching/module-loader.ts'
import { Patches } from '../patching/patches.ts'
import type { ErrorsState } from './record.ts'

const ERROR_MODULE = /[\\/]graphql[\\/]error[\\/]GraphQLError\.js$/
const MAX_KEPT = 100

function noteOriginal(path: unknown, original: unknown): void {
  const state = collectorState<ErrorsState>('errors')
  if (!state || !Array.isArray(path) || !(original instanceof Error)) return
  state.resolverErrors ??= []
  if (state.resolverErrors.length < MAX_KEPT) state.resolverErrors.push([path.join('.'), original])
}

/**
 * A GraphQL reply has no stack, and often a masked message. What a resolver threw is seen as
 * `GraphQLError`'s constructor assigns it to `originalError`, which then is the usual own property.
 */
export function watchResolverErrors(): () => void {
  const patches = new Patches()
  function set(this: { path?: unknown }, value: unknown): void {
    const assigned = { value, writable: true, enumerable: true, configurable: true }
    Reflect.defineProperty(this, 'originalError', assigned)
    contain('errors', () => noteOriginal(this.path, value))
  }
  const stop = watchCommonJs('errors', (file, exports) => {
    const prototype = ERROR_MODULE.test(file) && Object(exports).GraphQLError?.prototype
    if (!prototype || 'originalError' in prototype) return
    patches.replace(prototype, 'originalError', () => ({
      before: undefined,
      after: { set, configurable: true },
    }))
  })
  return () => {
    stop()
    patches.undo()
  }
}
