import type { Answer } from '../answer.ts'
import type { Message, ModelApi } from '../data.ts'
import type { Fields } from './json.ts'

/** How one API writes its requests and its answers. */
export interface Format {
  api: ModelApi
  /** The end of the path that the API is known by. */
  path: RegExp
  isRequest(body: Fields): boolean
  messagesOf(request: Fields): Message[]
  /** Whether a response's body, or an event of its stream, is in this format. */
  isAnswer(value: Fields): boolean
  /** Adds a whole body, or the next event of a stream. */
  read(value: Fields, answer: Answer): void
}
