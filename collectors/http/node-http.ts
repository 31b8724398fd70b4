import { errorMonitor } from 'node:events'
import type { Agent, ClientRequest, IncomingMessage } from 'node:http'
import { guarded } from '../../src/authoring/internal.ts'
import { nodeModule } from '../../src/events/node-module.ts'
import { wrapOnInstance } from '../patching/patches.ts'
import type { CallBodies } from './call-bodies.ts'
import { type Call, currentLog } from './calls.ts'
import { listen } from './channels.ts'
import { headersFrom, reasonOf } from './messages.ts'

type AddRequest = (request: ClientRequest, ...rest: unknown[]) => unknown

/** A request made outside any profile maps to `undefined`, so that no later event adds it to one. */
const calls = new WeakMap<ClientRequest, Call | undefined>()

/** `_header` is the block as it is sent. Without it, headers given as a list would be missed. */
function sentHeaders(request: ClientRequest): ReturnType<typeof headersFrom> {
  const block = (request as { _header?: unknown })._header
  return headersFrom(typeof block === 'string' ? block : request.getHeaders())
}

function urlOf(request: ClientRequest): string {
  // A request to a proxy names its target in full.
  if (!request.path.startsWith('/')) return request.path
  return `${request.protocol}//${sentHeaders(request).host ?? request.host}${request.path}`
}

function watchWrites(request: ClientRequest, bodies: CallBodies): void {
  if (request.writableEnded) bodies.missedSent()
  // Where `end` calls `write`, its chunk must count once.
  let isWriting = false
  for (const name of ['write', 'end']) {
    wrapOnInstance(request, name, (original) => (...args) => {
      if (isWriting || request.writableEnded) return original.apply(request, args)
      isWriting = true
      try {
        const result = original.apply(request, args)
        const [chunk, encoding] = args
        const isEncoded = typeof chunk === 'string' && Buffer.isEncoding(encoding)
        bodies.sent(isEncoded ? Buffer.from(chunk, encoding) : chunk)
        if (name === 'end') bodies.sentAll()
        return result
      } finally {
        isWriting = false
      }
    })
  }
}

/** A listener for `data` would start the flow. The parser hands each chunk to `push`. */
function watchPushes(response: IncomingMessage, bodies: CallBodies): void {
  wrapOnInstance(response, 'push', (original) => (...args) => {
    if (args[0] === null) bodies.receivedAll()
    else bodies.received(args[0])
    return original.apply(response, args)
  })
}

/**
 * A listener for `error` would keep a failure from being thrown, and one for `response` would keep
 * an unwanted body from being discarded. Those used here change nothing.
 */
function follow(request: ClientRequest): void {
  if (calls.has(request)) return
  const log = currentLog()
  const call = log?.begin('http', request.method, urlOf(request), log.site())
  calls.set(request, call)
  if (!call) return
  call.sent(sentHeaders(request))
  if (call.bodies) watchWrites(request, call.bodies)
  const onError = (error: unknown): void => call.cutShort(reasonOf(error))
  const onClose = (): void => {
    // After an upgrade, this is the first sight of the response.
    const response = (request as { res?: IncomingMessage | null }).res
    if (response) answer(request, response)
    if (response?.complete) call.end()
    else call.cutShort('The connection closed before the response was complete.')
  }
  request.on(errorMonitor, guarded('http', onError, call.log.scope))
  request.on('close', guarded('http', onClose, call.log.scope))
}

function answer(request: ClientRequest, response: IncomingMessage): void {
  const call = calls.get(request)
  if (!call || call.row.status !== null) return
  call.sent(sentHeaders(request))
  call.answered(response.statusCode ?? 0, headersFrom(response.rawHeaders))
  if (call.bodies) watchPushes(response, call.bodies)
  response.on('end', () => call.end())
}

/**
 * Node 20 announces a request only once it has a socket, which can be in another request's context
 * or never. Every agent gets `addRequest` as the request is made, however `http` was imported.
 */
function watchAgents(): () => void {
  const prototype = nodeModule('http').Agent.prototype as { addRequest?: AddRequest }
  const original = prototype.addRequest
  if (!original) return () => {}
  let onRequest: typeof follow | undefined = guarded('http', follow)
  prototype.addRequest = addRequest
  function addRequest(this: Agent, ...args: Parameters<AddRequest>): unknown {
    onRequest?.(args[0])
    return original?.apply(this, args)
  }
  return () => {
    onRequest = undefined
    if (prototype.addRequest === addRequest) prototype.addRequest = original
  }
}

export function watchNodeHttp(): () => void {
  const restore = watchAgents()
  const unsubscribe = listen<{ request: ClientRequest; response: IncomingMessage }>({
    // These two are for requests that pass no agent of Node's. Node 20 has only the second.
    'http.client.request.created': ({ request }) => follow(request),
    'http.client.request.start'({ request }) {
      follow(request)
      calls.get(request)?.sent(sentHeaders(request))
    },
    'http.client.response.finish': ({ request, response }) => answer(request, response),
  })
  return () => {
    restore()
    unsubscribe()
  }
}
