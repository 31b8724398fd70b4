import type { CallSite, Captured } from '../../src/authoring/index.ts'
import type { Body } from '../../src/authoring/internal.ts'

export type HeaderValues = Record<string, string | string[]>

export interface CallBody extends Body {
  /**
   * Why bytes are missing, other than by the limit. `size` is then the declared one, or what passed.
   * - `unread`: none of it was read.
   * - `unfinished`: it has not ended, or it stopped before its end.
   * - `unseen`: it went by a way that Lantern cannot watch.
   */
  gap?: 'unread' | 'unfinished' | 'unseen'
}

export interface HttpCall {
  /** `fetch` also stands for undici's other functions. */
  client: 'fetch' | 'http'
  method: string
  url: Captured<string>
  /** `null` while there is no response. */
  status: number | null
  /** Why it failed, before or after the headers. */
  error: string | null
  /** The app stopped it, by cancelling the body or through a signal. */
  aborted?: true
  /** `fetch` followed redirects that have no rows, and the response is the last one's. */
  redirected?: true
  /** The end of the body was not seen, so `durationMs` is the time to the headers. */
  untilHeaders?: true
  /** It had not ended when the profile was made. Its time is then the time to its headers. */
  pending: boolean
  startMs: number
  /** Until the response's headers, with any wait for a connection. */
  headersMs: number | null
  /** Until the end of the response's body. */
  durationMs: number
  requestHeaders: Captured<HeaderValues> | null
  responseHeaders: Captured<HeaderValues> | null
  /** `null` if there is none. Both are absent with `bodies: false`. */
  requestBody?: Captured<CallBody> | null
  responseBody?: Captured<CallBody> | null
  site?: CallSite
}

export interface HttpData {
  count: number
  /** Calls that ended in an error, or were answered with 500 or more. */
  failed: number
  /** Calls that were answered with 400 to 499. */
  refused: number
  /** The sum of the calls' times, which may overlap. */
  durationMs: number
  /** Calls that are counted but not listed. */
  omitted: number
  calls: HttpCall[]
}
