import { answerJson } from '../answer-json.ts'
import { asServiceError, messageOf, ServiceError, UnansweredError } from '../errors.ts'

export interface Failure {
  status: number
  /** The envelope's `e`, as JSON. */
  json: string
}

const HIDDEN = 'Internal error.'

/** What a client may be told of an error. With a status from 500 up, it is told nothing. */
export function toFailure(thrown: unknown, warn: (message: string) => void): Failure {
  const error = asServiceError(thrown)
  // An `UnansweredError` stays private, since its message lists native operations.
  const isPublic = error instanceof ServiceError && !(error instanceof UnansweredError)
  if (!isPublic || !Number.isInteger(error.status) || error.status < 400 || error.status > 599) {
    return { status: 500, json: JSON.stringify({ m: HIDDEN, c: 1006 }) }
  }
  const { status, code: c, message: m, details } = error
  if (status >= 500) return { status, json: JSON.stringify({ m: HIDDEN, c }) }
  try {
    return { status, json: answerJson({ m, c, details }, warn) }
  } catch (cause) {
    warn(`The error's details were left out. ${messageOf(cause)}`)
    return { status, json: JSON.stringify({ m, c }) }
  }
}
