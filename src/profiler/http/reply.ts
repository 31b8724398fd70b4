import { lightParts } from './node-response.ts'

export type ReplyBody = string | Uint8Array | ReadableStream<Uint8Array> | Blob | null
/** Lower-case names. Only `set-cookie` is a list. */
export type HeaderRecord = Record<string, string | string[]>

/** A response taken apart. The app's own object is never changed: it may be immutable, or shared. */
export interface Reply {
  status: number
  statusText: string
  headers: HeaderRecord
  body: ReplyBody
  /** It came from node-server's light class, which sends a stream in another way. */
  light: boolean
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

export function headersOf(response: Response): HeaderRecord {
  const parts = lightParts(response)
  return headerRecord(parts && (parts[2] || parts[1] === null) ? parts[2] : response.headers)
}

export function takeApart(response: Response): Reply {
  const parts = lightParts(response)
  const headers = headersOf(response)
  if (parts)
    return { status: parts[0], statusText: '', headers, body: parts[1] as ReplyBody, light: true }
  const { status, statusText, body } = response
  return { status, statusText, headers, body, light: false }
}

export function putTogether({ status, statusText, headers, body, light }: Reply): Response {
  const cookies = headers['set-cookie']
  let init: HeadersInit = headers as Record<string, string>
  if (Array.isArray(cookies)) {
    init = new Headers(Object.entries(init).filter(([name]) => name !== 'set-cookie'))
    for (const cookie of cookies) init.append('set-cookie', cookie)
  }
  const response = new Response(body as BodyInit | null, { status, statusText, headers: init })
  // For a standard response node-server works out the Content-Length of a short stream. Reading
  // `body` makes ours a standard one again.
  if (!light && body instanceof ReadableStream) void response.body
  return response
}
