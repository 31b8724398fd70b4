import { contain, guarded } from '../../src/authoring/internal.ts'
import { type FetchListener, type FetchOutcome, observeFetch } from '../../src/runtime/index.ts'
import { currentLog } from './calls.ts'
import { readGivenBody } from './given-body.ts'
import { headersFrom } from './messages.ts'
import { watchResponse } from './watch-response.ts'

const follow: FetchListener = ({ method, url, headers, body, signal }) => {
  const log = currentLog()
  if (!log) return undefined
  const call = log.begin('fetch', method, url, log.site())
  call.sent(headersFrom([...headers].flat()))
  const { bodies } = call
  if (bodies && method !== 'GET' && method !== 'HEAD')
    contain('http', () => readGivenBody(body, bodies))
  const end = (outcome: FetchOutcome): void => {
    if ('error' in outcome) call.rejected(outcome.error, signal)
    else watchResponse(outcome.response, call, signal)
  }
  return guarded('http', end, log.scope)
}

/**
 * For a runtime whose `fetch` is not undici, and is known only by its promise. A body is seen as the
 * app reads it, and redirects are not listed.
 */
export function watchGlobalFetch(): () => void {
  return observeFetch(guarded('http', follow))
}
