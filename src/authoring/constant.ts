import type { Scope } from './index.ts'
import { captureConstant } from './masker.ts'

/**
 * Data that never changes, such as a collector's for a request that gave it nothing to do. Its
 * snapshot is taken once, and stands for it in every profile.
 */
export function constant<Data>(data: Data): (scope: Scope) => Data {
  let captured: unknown
  return (scope) => {
    captured ??= captureConstant(scope, data)
    return captured as Data
  }
}
