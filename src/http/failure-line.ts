import { isHttpException } from '../hono/http-exception.ts'
import { messageOf } from '../profiler/log.ts'
import type { Profile } from '../profiler/profile.ts'
import type { Recording } from '../profiler/recording.ts'
import { readableMessage } from '../profiler/zod-message.ts'
import type { RecordedRequest } from './request/recorded-request.ts'

const shortened = (text: string): string => (text.length > 160 ? `${text.slice(0, 159)}…` : text)

/** An `HTTPException` is named "Error", and often has no message, so its status tells the most. */
const nameOf = (error: Error): string =>
  isHttpException(error) ? `HTTPException ${error.status}` : error.name

/**
 * What the terminal says of a request that threw, or of a page that failed in plain text and so has
 * no toolbar. `undefined` for any other. `toolUrl` gives the address of the full-page profiler.
 */
export function failureLine(
  request: RecordedRequest,
  recording: Recording,
  { id, method, url, operation, status }: Profile,
  toolUrl: () => string,
): string | undefined {
  const caught = request.calls().flatMap(({ errors }) => errors)
  const failure = request.failure ?? caught.find((each) => each.status >= 500)
  const isHtml = `${request.responseHeaders['content-type']}`.includes('text/html')
  if (!failure && !(request.navigation && status >= 400 && !isHtml)) return undefined
  const what = `${method} ${shortened(operation ?? url)}`
  if (!failure) return `${what} answered ${status} with no toolbar. See ${toolUrl()}#${id}`
  const { error } = failure
  const said = readableMessage(messageOf(error))
  const text = error instanceof Error ? `${nameOf(error)}: ${said}` : said
  const message = shortened(recording.mask(text).replace(/\s+/g, ' ').trim())
  return `${what} threw ${message.replace(/[.:]$/, '')}. See ${toolUrl()}#${id}/errors`
}
