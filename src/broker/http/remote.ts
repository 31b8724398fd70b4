import { checkOptions } from '../../options/check.ts'
import { must } from '../../options/rules.ts'
import type { Command } from '../command.ts'
import { messageOf, UnsupportedOperationError } from '../errors.ts'
import { toJson, withoutTrailingUndefined } from '../json.ts'
import { anything, warnOfEach, wholeNumber } from '../option-rules.ts'
import type { ServiceFunction } from '../registry/registration.ts'
import { ARGUMENTS_HEADER } from './input.ts'
import { otherVerb, RemoteServiceError, unwrap } from './remote-reply.ts'

type HeaderValues = Record<string, string>

export interface RemoteServiceOptions {
  /** For the whole call, the reply's body included. Default 10,000. */
  timeoutMs?: number
  /** The identity is not sent. To pass it on, make a header of it here. */
  headers?: HeaderValues | ((command: Command) => HeaderValues | Promise<HeaderValues>)
}

const headersRule = must(
  'an object, or a function that returns one',
  (value) => typeof value === 'object' || typeof value === 'function',
  { secret: true },
)

/**
 * A service that another process serves with `serviceRoutes`. The URL is that of the service, or
 * that of the routes if the service has the same name there.
 * @example broker.register({ name: 'bill', service: remoteService('http://billing/rpc/invoice') })
 */
export function remoteService(
  url: string | URL,
  options: RemoteServiceOptions = {},
): ServiceFunction {
  const base = checkUrl(url)
  checkOptions('remoteService', options, { timeoutMs: wholeNumber(1), headers: anything })
  const { timeoutMs = 10_000, headers } = options
  warnOfEach('remoteService()', headersRule(headers ?? {}, 'headers'))
  /** The operations that turned out to take another verb than POST. */
  const verbs = new Map<string, string>()

  return async function remote(command) {
    const { operation } = command
    // A URL would resolve these, and the call would go to another path.
    if (/^\.{1,2}$/.test(operation)) throw new UnsupportedOperationError()
    const address = addressOf(base, command)
    const label = `${command.service}.${operation} at ${address.origin}`
    const json = toJson(withoutTrailingUndefined(command.args), `The arguments of ${label}`)
    const given = typeof headers === 'function' ? await headers(command) : headers
    const signal = AbortSignal.timeout(timeoutMs)
    let response: Response
    let text: string
    try {
      response = await send(address, verbs.get(operation) ?? 'POST', json, given, signal)
      text = await response.text()
      if (response.status === 405) verbs.delete(operation)
      const other = otherVerb(response, text)
      if (other) {
        response = await send(address, other, json, given, signal)
        text = await response.text()
        if (response.status !== 405) verbs.set(operation, other)
      }
    } catch (cause) {
      const reason = signal.aborted
        ? `did not answer within ${timeoutMs} ms`
        : `could not be reached: ${messageOf((cause as Error).cause ?? cause)}`
      throw new RemoteServiceError(`${label} ${reason}.`, { cause, timedOut: signal.aborted })
    }
    return unwrap(text, response.status, label)
  }
}

function checkUrl(url: string | URL): URL {
  const parsed = URL.canParse(`${url}`) ? new URL(url) : undefined
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    throw new TypeError(
      'remoteService() needs an http or https URL, such as "http://users/rpc/user". Credentials go in "headers".',
    )
  }
  return parsed
}

function addressOf(base: URL, { service, operation }: Command): URL {
  const path = base.pathname.replace(/\/$/, '')
  const [, root, name] = /^(.*)\/(?:rpc|rest)(?:\/([^/]+))?$/.exec(path) ?? [path, path]
  const address = new URL(base)
  address.pathname = `${root}/rpc/${name ?? encodeURIComponent(service)}/${encodeURIComponent(operation)}`
  return address
}

function send(
  address: URL,
  method: string,
  json: string,
  given: HeaderValues | undefined,
  signal: AbortSignal,
): Promise<Response> {
  const headers = new Headers(given)
  // A redirect would carry the headers, and with them the credentials, to somewhere else.
  const init = { method, headers, signal, redirect: 'manual' } as const
  if (method !== 'GET') {
    headers.set('content-type', 'application/json')
    return fetch(address, { ...init, body: json })
  }
  const withArgs = new URL(address)
  if (json !== '[]') withArgs.searchParams.set('q', json)
  headers.set(ARGUMENTS_HEADER, 'q')
  return fetch(withArgs, init)
}
