import { contain, guarded } from '../../src/authoring/internal.ts'
import { wrapOnInstance } from '../patching/patches.ts'
import type { CallBodies } from './call-bodies.ts'
import { type Call, currentLog, REDIRECTS } from './calls.ts'
import { listen } from './channels.ts'
import { FetchCall } from './fetch-call.ts'
import { headersFrom, reasonOf } from './messages.ts'

interface UndiciRequest {
  origin: string | URL
  path: string
  method: string
  headers: unknown
  upgrade?: string | null
}

interface UndiciMessage {
  request: UndiciRequest
  response: { statusCode: number; headers: unknown }
  error: unknown
}

const requests = new WeakMap<
  UndiciRequest,
  { url: string; call: Call | undefined; fetchCall: FetchCall | undefined }
>()

/** The `fetch` that is on the stack. Unless it must queue, it makes its request before it returns. */
let running: FetchCall | undefined

/**
 * undici tells its request of each chunk on the wire. Only newer versions publish those on a
 * channel, so the request's own methods are wrapped. `onData` became `onResponseData` in undici 8.
 */
function watchChunks(request: UndiciRequest, bodies: CallBodies): void {
  const before = (name: string, listener: (chunk: unknown) => void): void =>
    wrapOnInstance(request, name, (original) => (...args) => {
      listener(args[0])
      return original.apply(request, args)
    })
  before('onBodySent', bodies.sent)
  before('onRequestSent', () => bodies.sentAll())
  before('onResponseData' in request ? 'onResponseData' : 'onData', bodies.received)
}

function onEnd({ request }: UndiciMessage): void {
  const call = requests.get(request)?.call
  call?.bodies?.receivedAll()
  call?.end()
}

function onCreate({ request }: UndiciMessage): void {
  // A websocket's request never reports an end.
  if (request.upgrade) return
  const { method, origin, path } = request
  const url = path.startsWith('/') ? `${origin}`.replace(/\/$/, '') + path : path
  const fetchCall = running ?? FetchCall.waitingFor(method, url)
  // With none, this is undici's own API, or a `fetch` that was kept from before the hook.
  const log = fetchCall ? undefined : currentLog()
  const call = fetchCall?.claim(method, url) ?? log?.begin('fetch', method, url, log.site())
  requests.set(request, { url, call, fetchCall })
  call?.sent(headersFrom(request.headers))
  if (call?.bodies) watchChunks(request, call.bodies)
}

function onHeaders({ request, response: { statusCode, headers } }: UndiciMessage): void {
  const known = requests.get(request)
  const isRedirect = REDIRECTS.includes(statusCode)
  if (!known || statusCode < 200 || !(known.call || isRedirect)) return
  const values = headersFrom(headers)
  // Other subscribers, such as a tracer, add headers after `onCreate`.
  known.call?.sent(headersFrom(request.headers))
  known.call?.answered(statusCode, values)
  if (isRedirect && values.location) known.fetchCall?.redirected(`${values.location}`, known.url)
}

function onError({ request, error }: UndiciMessage): void {
  const { call, fetchCall } = requests.get(request) ?? {}
  const signal = fetchCall?.signal
  // To cancel a body is no failure.
  const aborted = (error as Error | undefined)?.name === 'AbortError' && Boolean(call?.row.status)
  if (signal?.aborted) call?.rejected(error, signal)
  else call?.cutShort(aborted ? null : reasonOf(error), { aborted })
}

function wrapFetch(): () => void {
  const original = globalThis.fetch
  if (typeof original !== 'function') return () => {}
  let active = true

  function fetch(this: unknown, ...args: Parameters<typeof original>): Promise<Response> {
    if (!active || running) return original.apply(this, args)
    const fetchCall = contain('http', () => new FetchCall(currentLog()))
    let result: Promise<Response>
    try {
      running = fetchCall
      result = original.apply(this, args)
    } finally {
      running = undefined
    }
    if (!fetchCall || !(result instanceof Promise)) return result
    contain('http', () => fetchCall.returned(args[0], args[1]))
    const settled = guarded('http', fetchCall.settled.bind(fetchCall))
    // The app gets the derived promise, so a rejection that it ignores is still unhandled.
    return result.then(
      (response) => {
        settled({ response })
        return response
      },
      (error) => {
        settled({ error })
        throw error
      },
    )
  }

  // A library that wrapped `fetch` earlier may have set properties on it, and check for them later.
  Object.assign(fetch, original)
  Object.defineProperty(fetch, 'length', { value: original.length })
  Reflect.set(globalThis, 'fetch', fetch)
  return () => {
    active = false
    if (globalThis.fetch === fetch) globalThis.fetch = original
  }
}

export function watchFetch(): () => void {
  const restore = wrapFetch()
  const unsubscribe = listen<UndiciMessage>({
    'undici:request:create': onCreate,
    'undici:request:headers': onHeaders,
    'undici:request:trailers': onEnd,
    'undici:request:error': onError,
  })
  return () => {
    restore()
    unsubscribe()
  }
}
