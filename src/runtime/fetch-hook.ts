import { processWide } from '../events/process-wide.ts'
import { CORE, contain } from '../profiler/faults.ts'

/** A call of `fetch`, as the app wrote it. The runtime adds headers of its own. */
export interface FetchRequest {
  method: string
  url: string
  headers: Headers
  /** The `body` option, or else the `Request` that was given. It is for `fetch` to consume. */
  body: unknown
  signal: AbortSignal | null | undefined
}

export type FetchOutcome = { response: Response } | { error: unknown }
/** It runs before the call. The function that it may return is told how the call ended. */
export type FetchListener = (request: FetchRequest) => ((outcome: FetchOutcome) => void) | undefined

type Fetch = typeof globalThis.fetch

/** One wrapper serves every listener, and every copy of this file that a reload evaluates. */
const hook = processWide('fetch-hook', () => ({
  listeners: new Set<FetchListener>(),
  patch: undefined as { original: Fetch; wrapper: Fetch } | undefined,
}))

function describe(...[input, init]: Parameters<Fetch>): FetchRequest | undefined {
  const request = input instanceof Request ? input : undefined
  let url: URL
  let headers: Headers
  try {
    url = new URL(request?.url ?? String(input))
    const given = init?.headers ?? request?.headers
    // An iterator can be read only once, and that is for `fetch` to do.
    headers = new Headers(typeof Object(given).next === 'function' ? undefined : given)
  } catch {
    // `fetch` will refuse it too.
    return undefined
  }
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined
  url.hash = ''
  const method = String(init?.method ?? request?.method ?? 'GET').toUpperCase()
  const signal = init?.signal ?? request?.signal
  return { method, url: url.href, headers, body: init?.body ?? request, signal }
}

function wrap(original: Fetch): Fetch {
  function fetch(this: unknown, ...args: Parameters<Fetch>): Promise<Response> {
    const request = hook.listeners.size > 0 && describe(...args)
    const ends: ((outcome: FetchOutcome) => void)[] = []
    for (const listener of hook.listeners) {
      const end = request && contain(CORE, () => listener(request))
      if (end) ends.push(end)
    }
    if (ends.length === 0) return original.apply(this, args)
    const tell = (outcome: FetchOutcome): void => {
      for (const end of ends) contain(CORE, () => end(outcome))
    }
    const fail = (error: unknown): never => {
      tell({ error })
      throw error
    }
    try {
      // The app gets the derived promise, so a rejection that it ignores is still unhandled.
      return Promise.resolve(original.apply(this, args)).then((response) => {
        tell({ response })
        return response
      }, fail)
    } catch (error) {
      return fail(error)
    }
  }
  // Such as Bun's `fetch.preconnect`.
  const { prototype: _prototype, ...own } = Object.getOwnPropertyDescriptors(original)
  return Object.defineProperties(fetch, own)
}

/** For a library that kept the global `fetch` from before it was wrapped: what to call in its place. */
export const observedFetch = (kept: unknown): Fetch | undefined =>
  kept === hook.patch?.original ? hook.patch?.wrapper : undefined

/** Tells `listener` of each call of the global `fetch`, until the returned function is called. */
export function observeFetch(listener: FetchListener): () => void {
  hook.listeners.add(listener)
  if (!hook.patch) {
    hook.patch = { original: globalThis.fetch, wrapper: wrap(globalThis.fetch) }
    Reflect.set(globalThis, 'fetch', hook.patch.wrapper)
  }
  return () => {
    hook.listeners.delete(listener)
    // If another library has wrapped ours since, ours stays, and serves the next listener.
    if (hook.listeners.size > 0 || !hook.patch || globalThis.fetch !== hook.patch.wrapper) return
    globalThis.fetch = hook.patch.original
    hook.patch = undefined
  }
}
