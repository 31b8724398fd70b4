import { type Context, Hono } from 'hono'
import type { ContentfulStatusCode } from 'hono/utils/http-status'
import { isHttpException } from '../../hono/http-exception.ts'
import { checkOptions } from '../../options/check.ts'
import { must, type Rules } from '../../options/rules.ts'
import { answerJson } from '../answer-json.ts'
import { callExposed, findExposed, noService, WrongVerbError } from '../calls/exposure.ts'
import { ServiceError } from '../errors.ts'
import { isResponse } from '../is-response.ts'
import { wholeNumber } from '../option-rules.ts'
import { HTTP_CONTEXTS } from '../registry/contexts.ts'
import { stateOf } from '../state.ts'
import type { Broker } from '../types.ts'
import { isBatch, runBatch } from './batch.ts'
import { OPERATION_HEADER, originsRule, refuseCrossSitePost } from './cross-site.ts'
import { type Failure, toFailure } from './envelope.ts'
import { keepExceptionHeaders } from './exception-headers.ts'
import { ARGUMENTS_HEADER, pathSegments, readInput } from './input.ts'

export interface ServiceRoutesOptions {
  /** Who is calling. It may be async, and may throw `PermissionDeniedError` or `HTTPException`. */
  identity?: (c: Context) => unknown
  /** Default 1 MiB. */
  maxBodyBytes?: number
  /** Default 50. */
  maxBatchCommands?: number
  /** Other sites whose forms may post here, such as `https://example.com`. */
  trustedOrigins?: readonly string[]
}

const OPTION_RULES: Rules = {
  identity: must('a function that takes the Hono context', (value) => typeof value === 'function', {
    secret: true,
  }),
  maxBodyBytes: wholeNumber(0),
  maxBatchCommands: wholeNumber(0),
  trustedOrigins: originsRule,
}
const JSON_TYPE = { 'content-type': 'application/json' }

/**
 * Serves the operations that have an `http-…` context, under `/rest` and `/rpc`.
 * @example app.route('/api', serviceRoutes(broker, { identity: (c) => c.get('jwtPayload') }))
 */
export function serviceRoutes<Services>(
  broker: Broker<Services>,
  options: ServiceRoutesOptions = {},
): Hono {
  const state = stateOf(broker, 'serviceRoutes')
  checkOptions('serviceRoutes', options, OPTION_RULES)
  const { identity, maxBodyBytes = 2 ** 20, maxBatchCommands = 50, trustedOrigins = [] } = options

  /** Hono's own auth helpers refuse a caller with an `HTTPException`. */
  async function identify(c: Context): Promise<unknown> {
    try {
      return await identity?.(c)
    } catch (cause) {
      if (!isHttpException(cause) || cause.status >= 500) throw cause
      keepExceptionHeaders(c, cause)
      const { message, status } = cause
      throw new ServiceError(message || 'Permission denied.', { code: 1005, status, cause })
    }
  }

  const warnerFor = (c: Context) => (message: string) =>
    state.logger.warn({}, `${c.req.method} ${encodedPath(c)}: ${message}`)

  function fail(c: Context, error: unknown): Failure {
    const failure = toFailure(error, warnerFor(c))
    if (failure.status >= 500) {
      state.logger.error({ err: error }, `${c.req.method} ${encodedPath(c)} failed.`)
      // Where error trackers and the profiler look for it.
      if (error instanceof Error) c.error ??= error
    }
    return failure
  }

  async function single(
    c: Context,
    service: string,
    operation: string,
    segments: string[],
  ): Promise<Response> {
    const context = HTTP_CONTEXTS.find((each) => each === `http-${verbOf(c)}` && !isPreflight(c))
    const transport = { context, visible: HTTP_CONTEXTS }
    const exposed = await findExposed(state, { service, operation }, transport)
    const caller = await identify(c)
    const hasQ = exposed.operation.params?.some(({ name }) => name === 'q')
    if (hasQ) c.header('Vary', ARGUMENTS_HEADER, { append: true })
    const plainQ = hasQ && c.req.header(ARGUMENTS_HEADER) !== 'q'
    const { positional, named } = await readInput(c, maxBodyBytes, plainQ)
    const input = { positional: [...segments, ...positional], named }
    const answer = await callExposed(state, exposed, input, caller)
    if (isResponse(answer)) return answer
    return c.body(`{"d":${answerJson(answer, warnerFor(c))}}`, 200, JSON_TYPE)
  }

  async function batch(c: Context, segments: string[]): Promise<Response> {
    if (segments.length > 0) throw noService()
    if (c.req.method !== 'POST') throw new WrongVerbError(['http-post'])
    const caller = await identify(c)
    const json = await runBatch(await readInput(c, maxBodyBytes), {
      state,
      identity: caller,
      maxCommands: maxBatchCommands,
      fail: (error) => fail(c, error),
      warn: warnerFor(c),
    })
    return c.body(json, 200, JSON_TYPE)
  }

  async function answer(c: Context, style: 'rest' | 'rpc'): Promise<Response> {
    try {
      refuseCrossSitePost(c, trustedOrigins)
      const [service = '', ...segments] = pathSegments(c)
      if (style === 'rpc') return await single(c, service, segments[0] ?? '', segments.slice(1))
      if (isBatch(service)) return await batch(c, segments)
      c.header('Vary', OPERATION_HEADER, { append: true })
      const operation = c.req.header(OPERATION_HEADER) || `http-${verbOf(c)}`
      return await single(c, service, operation, segments)
    } catch (error) {
      const { status, json } = fail(c, error)
      keepExceptionHeaders(c, error)
      if (error instanceof WrongVerbError) c.header('Allow', error.allowed.join(', '))
      return c.body(`{"d":null,"e":${json}}`, status as ContentfulStatusCode, JSON_TYPE)
    }
  }

  const rest = (c: Context): Promise<Response> => answer(c, 'rest')
  const rpc = (c: Context): Promise<Response> => answer(c, 'rpc')
  return new Hono().all('/rest/:service/*', rest).all('/rpc/:service/*', rpc)
}

function verbOf(c: Context): string {
  return c.req.method === 'HEAD' ? 'get' : c.req.method.toLowerCase()
}

/** Any page can make a browser send a CORS preflight, so one must never run an operation. */
function isPreflight(c: Context): boolean {
  return c.req.method === 'OPTIONS' && c.req.header('access-control-request-method') !== undefined
}

/** Still encoded, so that a path cannot write lines of its own into the log. */
function encodedPath(c: Context): string {
  return new URL(c.req.url).pathname
}
