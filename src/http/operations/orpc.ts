import { type CaughtError, errorFrom, type OperationCall, type Traffic } from './call.ts'
import { decoded, eventsIn, fieldsOf, isWrapped, itemsOf, parseJson, unwrap } from './json.ts'
import type { TracedCall } from './orpc-tracer.ts'

/** One call as it was sent and answered. */
interface SentCall {
  path: string
  input: unknown
  /** The body of its reply, if that reports an error. */
  failure: unknown
}

const isErrorBody = (body: unknown): boolean => {
  const { defined, code, status } = fieldsOf(unwrap(body))
  return typeof defined === 'boolean' && typeof code === 'string' && typeof status === 'number'
}

const isEventStream = ({ responseHeaders }: Traffic): boolean =>
  `${responseHeaders['content-type']}`.includes('event-stream')

function inputOf(search: string, body: unknown): unknown {
  const query = new URLSearchParams(search)
  if (body !== undefined || !search) return unwrap(body)
  return query.has('data') ? unwrap(parseJson(query.get('data'))) : Object.fromEntries(query)
}

function singleCall(traffic: Traffic): SentCall {
  const { path, search, status } = traffic
  let failure = status >= 400 ? parseJson(traffic.responseText()) : undefined
  if (isEventStream(traffic)) {
    failure = eventsIn(traffic.responseText()).find(({ type }) => type === 'error')?.data
  }
  return { path, input: inputOf(search, parseJson(traffic.requestText())), failure }
}

function batchedCalls(traffic: Traffic): SentCall[] {
  const text = traffic.responseText()
  const replies = isEventStream(traffic)
    ? eventsIn(text).map(({ data }) => data)
    : itemsOf(parseJson(text))
  const failed = replies.map(fieldsOf).filter(({ status }) => Number(status) >= 400)
  const sent = new URLSearchParams(traffic.search).get('batch') ?? traffic.requestText()
  return itemsOf(parseJson(sent)).flatMap((item, index) => {
    const { url, body } = fieldsOf(item)
    if (typeof url !== 'string' || !URL.canParse(url, 'http://host')) return []
    const { pathname, search } = new URL(url, 'http://host')
    const failure = failed.find((reply) => reply.index === index)?.body
    return [{ path: pathname, input: inputOf(search, body), failure }]
  })
}

/** Without the tracer, the prefix is taken to end at `/rpc/`, or else where the route's does. */
function nameFromPath(path: string, route: string | null): string {
  const prefixed = /\/o?rpc\/(.+)/.exec(path)?.[1]?.split('/')
  const parts = prefixed ?? path.split('/').slice((route ?? '/').split('/').length - 1)
  return parts.filter(Boolean).map(decoded).join('.')
}

function errorsOf(failure: unknown, traced: TracedCall | undefined): CaughtError[] {
  const exception = traced?.outcome?.exception
  const body = isErrorBody(failure) ? fieldsOf(unwrap(failure)) : undefined
  const described = exception ?? body
  if (!described) return []
  const status = Number(body?.status ?? 500)
  // oRPC's own errors are named `Error`, and carry the code that the reply has.
  const isOwn = described.code !== undefined && described.code === body?.code
  const error = errorFrom({ ...described, ...(isOwn && { name: 'ORPCError' }) }, 'Non-Error')
  const data = fieldsOf(body?.data)
  const issues = data.issues ?? (data.fieldErrors ? data : undefined)
  return [{ error, status, issues: status < 500 ? issues : undefined }]
}

/** For a request that the tracer did not see: one under `/rpc/`, with oRPC's envelope. */
function looksLikeOrpc(traffic: Traffic): boolean {
  if (!traffic.route?.endsWith('*') || !/\/o?rpc\/./.test(traffic.path)) return false
  const reply = parseJson(traffic.responseText())
  const isAnswered = traffic.status > 0 && traffic.status < 400 && !isEventStream(traffic)
  if (isAnswered) return isWrapped(reply)
  return isErrorBody(reply) || isWrapped(parseJson(traffic.requestText()))
}

/** The calls of an oRPC request, to its RPC handler or its OpenAPI one. */
export function orpcCalls(traffic: Traffic, traced: TracedCall[]): OperationCall[] | undefined {
  const isBatch = 'x-orpc-batch' in traffic.requestHeaders
  // The tracer also sees requests that the handler sends in process.
  const isTraced = traced.some(({ path }) => path === traffic.path)
  if (!isBatch && !isTraced && !looksLikeOrpc(traffic)) return undefined
  const unclaimed = [...traced]
  const sent = isBatch ? batchedCalls(traffic) : [singleCall(traffic)]
  // A batch that is too large to have been kept is still known from the tracer.
  if (sent.length === 0)
    sent.push(...traced.map(({ path }) => ({ path, input: undefined, failure: undefined })))
  return sent.map(({ path, input, failure }) => {
    const dotted = decoded(path).replaceAll('/', '.')
    // In a batch the tracer is told only the batch's own path.
    const at = unclaimed.findIndex((call) => call.path === path || dotted.endsWith(`.${call.name}`))
    const [call] = at < 0 ? [] : unclaimed.splice(at, 1)
    const name = call?.name ?? nameFromPath(path, traffic.route)
    return { library: 'oRPC', name, input, errors: errorsOf(failure, call) }
  })
}
