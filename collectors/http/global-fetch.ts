import { contain, guarded } from '../../src/authoring/internal.ts'
import { type FetchListener, type FetchOutcome, observeFetch } from '../../src/runtime/index.ts'
import { currentLog } from './calls.ts'
import { readGivenBody } from './given-body.ts'
import { headersFrom, reasonOf } from './messages.ts'
import { watchResponse } from './watch-response.ts'

const follow: FetchListener = ({ method, url, headers, body }) => {
  const log = currentLog()
  if (!log) return undefined
  const call = log.begin('fetch', method, url, log.site())
  call.sent(headersFrom([...headers].flat()))
  const { bodies } = call
  if (bodies && method !== 'GET' && method !== 'HEAD')
    contain('http', () => readGivenBody(body, bodies))
  const end = (outcome: FetchOutcome): void => {
    if ('response' in outcome) {
      // A mock may give any value.
      const { status = 0, headers: received } = outcome.response ?? {}
      call.answered(status, headersFrom(Array.from(received ?? []).flat()))
    }
    call.end('error' in outcome ? reasonOf(outcome.error) : null)
    if (bodies && 'response' in outcome) watchResponse(outcome.response, bodies)
  }
  return guarded('http', end, log.scope)
}

/**
 * For a runtime whose `fetch` is not undici, and is known only by its promise. A call ends when its
 * headers arrive, and its redirects are not listed.
 */
export function watchGlobalFetch(): () => void {
  return observeFetch(guarded('http', follow))
}
