import type { Context } from 'hono'
import { type OutgoingResponse, runtime } from '../../runtime/index.ts'

export type ReplyBody = string | Uint8Array | ReadableStream<Uint8Array> | Blob | null
/** Lower-case names. Only `set-cookie` is a list. */
export type HeaderRecord = Record<string, string | string[]>

/** An editable copy of a response. The app's own is never changed: it may be immutable, or shared. */
export interface Reply {
  status: number
  statusText: string
  headers: HeaderRecord
  body: ReplyBody
  /**
   * A light response is one that has `Runtime.responseParts`. Its server sends each of these forms
   * with slightly different headers, so the edited response is built in the same form.
   */
  form: 'standard' | 'light' | 'light, plain headers'
  /** The response, and its body as `Runtime.peekNativeBody` showed it. */
  native?: { response: Response; body: ReplyBody }
}

function headerRecord(source: HeadersInit | undefined): HeaderRecord {
  const record: HeaderRecord = {}
  if (!source) return record
  const pairs =
    Symbol.iterator in source ? (source as Iterable<[string, string]>) : Object.entries(source)
  for (const [rawName, value] of pairs) {
    const name = rawName.toLowerCase()
    const earlier = Object.hasOwn(record, name) ? record[name] : undefined
    if (name === 'set-cookie') record[name] = [...(earlier ?? [])].concat(value)
    else record[name] = earlier === undefined ? `${value}` : `${earlier}, ${value}`
  }
  return record
}

/** `undefined` if no handler has answered, or one has returned something else, such as an object. */
export function responseOf(c: Context): Response | undefined {
  return c.finalized && 'arrayBuffer' in Object(c.res) ? c.res : undefined
}

export function headersOf(response: Response): HeaderRecord {
  const parts = runtime.responseParts(response)
  return headerRecord(parts && (parts[2] || parts[1] === null) ? parts[2] : response.headers)
}

/** Under node-server 1.14, reading `status` would change the headers that are sent. */
export function statusOf(response: Response): number {
  return runtime.responseParts(response)?.[0] ?? response.status
}

/** `undefined` for an upgrade, or a response that is sent or being read. Those pass unchanged. */
export function editableReply(
  c: Context,
  response: Response,
  outgoing: OutgoingResponse | undefined,
): Reply | undefined {
  const isUpgrade = statusOf(response) < 200 || c.req.header('upgrade') === 'websocket'
  if (isUpgrade || outgoing?.sentStatus !== undefined) return undefined
  if (runtime.bodies?.isOpaque(response)) return undefined
  const reply = toReply(response)
  const isUnreadable =
    reply.body instanceof ReadableStream &&
    (reply.body.locked || (reply.form === 'standard' && response.bodyUsed))
  return isUnreadable || reply.headers['x-hono-already-sent'] ? undefined : reply
}

function toReply(response: Response): Reply {
  const parts = runtime.responseParts(response)
  const headers = headersOf(response)
  if (!parts) {
    const { status, statusText, body } = response
    return { status, statusText, headers, body, form: 'standard' }
  }
  const [status, body, init] = parts
  const form = init && !(Symbol.iterator in init) ? 'light, plain headers' : 'light'
  return { status, statusText: '', headers, body: body as ReplyBody, form }
}

/** For a body that only the runtime can send as it would without us. Most replies have none. */
export function nativeReply(response: Response): Promise<Reply> | undefined {
  return runtime.peekNativeBody?.(response)?.then((body) => {
    const { status, statusText } = response
    const headers = headersOf(response)
    return { status, statusText, headers, body, form: 'standard', native: { response, body } }
  })
}

function cloneWith(response: Response, headers: HeaderRecord): Response {
  const clone = response.clone()
  for (const name of new Set([...clone.headers.keys(), ...Object.keys(headers)])) {
    const values = [headers[name] ?? []].flat()
    if (clone.headers.get(name) === values.join(', ')) continue
    clone.headers.delete(name)
    for (const value of values) clone.headers.append(name, value)
  }
  return clone
}

export function toResponse({ status, statusText, headers, body, form, native }: Reply): Response {
  if (native?.body === body) return cloneWith(native.response, headers)
  const { 'set-cookie': cookies = [], 'content-type': type } = headers
  // A plain object is the cheapest, but holds one cookie and gets no default Content-Type.
  const isPlain = cookies.length < 2 && (type !== undefined || form === 'light, plain headers')
  // Not a list of pairs, which node-server 1.14 would send without that default.
  const init = isPlain
    ? (headers as Record<string, string>)
    : new Headers(
        Object.entries(headers).flatMap(([name, value]) =>
          [value].flat().map((each): [string, string] => [name, each]),
        ),
      )
  const response = new Response(body as BodyInit | null, { status, statusText, headers: init })
  // For a standard response node-server works out the Content-Length of a short stream. Reading
  // `body` makes ours a standard one again.
  if (form === 'standard' && body instanceof ReadableStream) void response.body
  return response
}
