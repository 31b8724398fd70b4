import { isObject } from '../../options/rules.ts'
import {
  MissingParameterError,
  NotFoundError,
  PermissionDeniedError,
  ServiceError,
  UnsupportedOperationError,
  ValidationError,
} from '../errors.ts'

/**
 * The other process did not answer, in time or at all, or it failed for a reason of its own.
 * @example if (error instanceof RemoteServiceError && error.timedOut) return cached
 */
export class RemoteServiceError extends ServiceError {
  override name = 'RemoteServiceError'
  readonly timedOut: boolean
  /** The status of the reply, if there was one. */
  readonly remoteStatus: number | undefined

  constructor(
    message: string,
    options: ErrorOptions & { timedOut?: boolean; status?: number; remoteStatus?: number } = {},
  ) {
    super(message, options)
    this.timedOut = options.timedOut ?? false
    this.remoteStatus = options.remoteStatus
  }
}

const BY_CODE = new Map([
  [1002, MissingParameterError],
  [1003, NotFoundError],
  [1005, PermissionDeniedError],
  [1013, ValidationError],
])
/** These codes describe the request that we sent, so they are not passed on to our caller. */
const PROTOCOL_CODES = [1001, 1007, 1010, 1014]

function readEnvelope(text: string): Record<string, unknown> | undefined {
  try {
    const envelope: unknown = JSON.parse(text)
    return isObject(envelope) && 'd' in envelope ? envelope : undefined
  } catch {
    return undefined
  }
}

/** The verb that the operation takes instead. A gateway's own 405 says nothing about that. */
export function otherVerb({ status, headers }: Response, text: string): string | undefined {
  if (status !== 405 || Object(readEnvelope(text)?.e).c !== 1010) return undefined
  return headers.get('allow')?.split(',').at(-1)?.trim()
}

/** The answer in a reply of `serviceRoutes`. It throws the error if the reply holds one. */
export function unwrap(text: string, status: number, label: string): unknown {
  const envelope = readEnvelope(text)
  if (!envelope || (status >= 300 && !isObject(envelope.e))) {
    const message = `${label} replied ${status}, and not as serviceRoutes() does.`
    throw new RemoteServiceError(message, { remoteStatus: status })
  }
  if (!isObject(envelope.e)) return envelope.d
  const { m, c, details } = envelope.e
  const [message, code] = [String(m), Number(c)]
  if (code === 1004) throw new UnsupportedOperationError(`${label} is not exposed over HTTP.`)
  const Known = BY_CODE.get(code)
  // The status may differ from the class's own, as a 401 does from `PermissionDeniedError`'s.
  if (Known) throw Object.assign(new Known(message, { details }), status >= 400 && { status })
  if (status < 500 && !PROTOCOL_CODES.includes(code)) {
    throw new ServiceError(message, { code, status, details })
  }
  throw new RemoteServiceError(`${label} failed with ${status} (code ${code}): ${message}`, {
    status: Math.max(status, 500),
    remoteStatus: status,
  })
}
