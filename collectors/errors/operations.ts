import {
  errorSites,
  failedQueryIn,
  noteErrorSite,
  operationCallsOf,
} from '../../src/authoring/internal.ts'
import type { ErrorReport } from './data.ts'
import type { ErrorsState, LazyReport } from './record.ts'
import { causesOf, detailOf } from './report.ts'

/** The errors that tRPC, oRPC or GraphQL caught, so that Hono never saw them. */
export function caughtErrors(
  state: ErrorsState,
): (LazyReport<ErrorReport> & { expected: boolean })[] {
  const { scope } = state
  const unclaimed = [...(state.resolverErrors ?? [])]
  return operationCallsOf(scope).flatMap(({ name, library, errors }) =>
    errors.map(({ error, status, field }) => {
      const at = unclaimed.findIndex(([path]) => path === field)
      const thrown = (at < 0 ? undefined : unclaimed.splice(at, 1)[0]?.[1]) ?? error
      const { cause, site } = failedQueryIn(scope, error.message)
      if (cause && thrown === error && error.cause === undefined) {
        Object.defineProperty(error, 'cause', { value: cause, configurable: true })
      }
      if (errorSites(thrown).length === 0) noteErrorSite(thrown, site)
      const expected = status < 500
      return {
        expected,
        describe: (reader) => ({
          ...detailOf(thrown, reader, scope),
          origin: 'dispatch',
          status,
          expected,
          operation: field ? `${name} (${field})` : name,
          caughtBy: library,
          ...causesOf(thrown, reader, scope),
        }),
      }
    }),
  )
}
