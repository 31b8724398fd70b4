import { type CaughtError, errorFrom, type OperationCall, type Traffic } from './call.ts'
import { decoded, eventsIn, fieldsOf, hasOnly, itemsOf, parseJson, unwrap } from './json.ts'
import { errorsInStream } from './trpc-stream.ts'

/** tRPC's `Vary` names it, but a middleware may replace that header or answer in tRPC's place. */
function isTrpc(traffic: Traffic): boolean {
  const { path, search, route, status, requestHeaders, responseHeaders } = traffic
  if (`${responseHeaders.vary}`.includes('trpc-') || 'trpc-accept' in requestHeaders) return true
  if (!route || !/\*$|:[^/]+$/.test(route)) return false
  if (/\/trpc\/(\*|:[^/]+)$/.test(route)) {
    const isStream = /event-stream|jsonl/.test(
      `${responseHeaders['content-type']}${requestHeaders.accept}`,
    )
    if (status === 0 || status >= 400 || isStream) return true
  } else if (!/\/trpc\/[^/]+$/.test(path) && !/[?&]batch=1(&|$)/.test(search)) return false
  const replies = [parseJson(traffic.responseText())].flat()
  return replies.length > 0 && replies.every(isEnvelope)
}

function isEnvelope(reply: unknown): boolean {
  const { result, error } = fieldsOf(reply)
  if (!hasOnly(reply, ['result', 'error'])) return false
  if (error) return Number(fieldsOf(unwrap(error)).code) <= -32000
  return hasOnly(result, ['data']) || JSON.stringify(result) === '{}'
}

/** The shape of each error in the reply, with the index of its call. */
function errorShapes(traffic: Traffic, count: number): [index: number, shape: unknown][] {
  const text = traffic.responseText()
  if (`${traffic.responseHeaders['content-type']}`.includes('event-stream')) {
    return eventsIn(text).flatMap(({ type, data }) =>
      type === 'serialized-error' ? [[0, data]] : [],
    )
  }
  const reply = parseJson(text)
  if (reply === undefined) return errorsInStream(text)
  const errors = [reply]
    .flat()
    .slice(0, count)
    .map((each) => fieldsOf(each).error)
  return errors.flatMap((error, index) =>
    typeof error === 'object' && error ? [[index, error]] : [],
  )
}

/** tRPC's JSON-RPC codes are -32000 less the last two digits of a 4xx status, apart from three. */
function statusOfCode(code: unknown): number {
  if (code === -32600 || code === -32700) return 400
  return typeof code === 'number' && code <= -32000 && code > -32100 ? 400 - (code + 32000) : 500
}

function caughtError(shape: Record<string, unknown>): CaughtError {
  const { message } = shape
  const { code, httpStatus, stack, zodError, issues } = fieldsOf(shape.data)
  const status = typeof httpStatus === 'number' ? httpStatus : statusOfCode(shape.code)
  const error = errorFrom({ message, code, stack }, 'TRPCError')
  if (status !== 400 && status !== 422) return { error, status }
  // Zod's message is its issues as JSON. Other schemas leave only their first message.
  const listed = itemsOf(parseJson(error.message)).filter((issue) => 'path' in fieldsOf(issue))
  const isFromSchema = /^\s+at .*\binputValidatorMiddleware\b/m.test(error.stack ?? '')
  const found =
    listed.length > 0 ? listed : (zodError ?? issues ?? (isFromSchema ? message : undefined))
  return { error, status, issues: found }
}

/** The calls of a tRPC request, which names them in the last part of its path. */
export function trpcCalls(traffic: Traffic): OperationCall[] | undefined {
  if (!isTrpc(traffic)) return undefined
  const query = new URLSearchParams(traffic.search)
  const isBatch = query.get('batch') === '1'
  const names = decoded(traffic.path.slice(traffic.path.lastIndexOf('/') + 1))
  if (!names) return undefined
  const input = parseJson(query.get('input') ?? traffic.requestText())
  const calls = (isBatch ? names.split(',') : [names]).map(
    (name, index): OperationCall => ({
      library: 'tRPC',
      name,
      input: unwrap(isBatch ? fieldsOf(input)[index] : input),
      errors: [],
    }),
  )
  for (const [index, wrapped] of errorShapes(traffic, calls.length)) {
    const shape = fieldsOf(unwrap(wrapped))
    if ('code' in shape) calls[index]?.errors.push(caughtError(shape))
  }
  return calls
}
