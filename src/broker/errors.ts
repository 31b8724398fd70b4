import { isHttpException } from '../hono/http-exception.ts'
import { InputError } from '../input/input-error.ts'

export interface ServiceErrorOptions extends ErrorOptions {
  /** The envelope's `c`. Default 1006. */
  code?: number
  /** The HTTP status. From 500 up, the message is hidden from the client. Default 500. */
  status?: number
  /** Sent to the client beside the message, such as the fields that failed validation. */
  details?: unknown
}

type DetailOptions = Pick<ServiceErrorOptions, 'cause' | 'details'>

/**
 * An error with a code and an HTTP status. Extend it for errors of your own.
 * @example throw new ServiceError('That name is taken.', { code: 2001, status: 409 })
 */
export class ServiceError extends Error {
  override name = 'ServiceError'
  readonly code: number
  readonly status: number
  declare readonly details?: unknown

  constructor(message: string, options: ServiceErrorOptions = {}) {
    super(message, options)
    this.code = options.code ?? 1006
    this.status = options.status ?? 500
    if (options.details !== undefined) this.details = options.details
  }
}

/**
 * 400, code 1002.
 * @example throw new MissingParameterError('Give an email address or a name.')
 */
export class MissingParameterError extends ServiceError {
  override name = 'MissingParameterError'

  constructor(message = 'A parameter is missing.', options?: DetailOptions) {
    super(message, { ...options, code: 1002, status: 400 })
  }
}

/**
 * 404, code 1003: the thing that the operation was asked about does not exist.
 * @example throw new NotFoundError(`There is no user ${id}.`)
 */
export class NotFoundError extends ServiceError {
  override name = 'NotFoundError'

  constructor(message = 'Not found.', options?: DetailOptions) {
    super(message, { ...options, code: 1003, status: 404 })
  }
}

/**
 * 403, code 1005. The broker throws it too, when an `init` listener returns `false`.
 * @example if (!currentCommand()?.identity) throw new PermissionDeniedError('Sign in first.')
 */
export class PermissionDeniedError extends ServiceError {
  override name = 'PermissionDeniedError'

  constructor(message = 'Permission denied.', options?: DetailOptions) {
    super(message, { ...options, code: 1005, status: 403 })
  }
}

/**
 * 422, code 1013.
 * @example throw new ValidationError('Check the form.', { details: { email: 'Required' } })
 */
export class ValidationError extends ServiceError {
  override name = 'ValidationError'

  constructor(message = 'The input is not valid.', options?: DetailOptions) {
    super(message, { ...options, code: 1013, status: 422 })
  }
}

/**
 * A responder throws it to pass the call on to the next one. It never reaches the caller, so a
 * nested call that nobody answers cannot be mistaken for it.
 * @example if (!url.startsWith('s3:')) throw new UnsupportedOperationError()
 */
export class UnsupportedOperationError extends Error {
  override name = 'UnsupportedOperationError'

  constructor(message = 'This responder does not support the operation.', options?: ErrorOptions) {
    super(message, options)
  }
}

/** 400, code 1001: the input of an HTTP request or a console command could not be read. */
export function unreadable(message: string): ServiceError {
  return new ServiceError(message, { code: 1001, status: 400 })
}

/** 413, code 1014. */
export function tooLarge(message: string): ServiceError {
  return new ServiceError(message, { code: 1014, status: 413 })
}

const CODE_BY_STATUS: Record<number, number> = { 401: 1005, 403: 1005, 404: 1003, 422: 1013 }

/** Unreadable input and Hono's `HTTPException` as a `ServiceError`. Any other error stays as it is. */
export function asServiceError(error: unknown): unknown {
  if (error instanceof InputError) {
    return error.status === 413 ? tooLarge(error.message) : unreadable(error.fullMessage)
  }
  if (!isHttpException(error)) return error
  const { status, message } = error
  const options = { code: CODE_BY_STATUS[status], status, cause: error }
  return new ServiceError(message || `The call failed with status ${status}.`, options)
}

/** The call that nobody answered. */
export interface Target {
  service: string
  operation: string
  context: string
}

/** The broker found nobody to answer. Its message is for the developer, never for a client. */
export class UnansweredError extends ServiceError {
  readonly service: string
  readonly operation: string
  readonly context: string

  constructor(message: string, target: Target, options: ServiceErrorOptions) {
    super(message, options)
    this.service = target.service
    this.operation = target.operation
    this.context = target.context
  }
}

/**
 * Code 1007: no enabled service has the name.
 * @example if (error instanceof ServiceNotFoundError) console.log(error.service)
 */
export class ServiceNotFoundError extends UnansweredError {
  override name = 'ServiceNotFoundError'

  constructor(message: string, target: Target) {
    super(message, target, { code: 1007, status: 404 })
  }
}

/**
 * Code 1004: every responder lacked the operation, or passed it on.
 * @example if (error instanceof OperationNotFoundError) console.log(error.operation)
 */
export class OperationNotFoundError extends UnansweredError {
  override name = 'OperationNotFoundError'

  constructor(message: string, target: Target, options?: ErrorOptions) {
    super(message, target, { ...options, code: 1004, status: 404 })
  }
}

/**
 * Code 1010: the operation exists, but not in the context of the call.
 * @example if (error instanceof UnsupportedContextError) console.log(error.context)
 */
export class UnsupportedContextError extends UnansweredError {
  override name = 'UnsupportedContextError'

  constructor(message: string, target: Target) {
    super(message, target, { code: 1010, status: 405 })
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof Error) return error.message
  return typeof error === 'object' && error !== null ? 'An object was thrown.' : String(error)
}
