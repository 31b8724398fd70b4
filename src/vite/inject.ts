import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { judgePolicies } from '../http/inject/csp.ts'
import { withEarlyScript } from '../http/inject/early-script.ts'
import { insertTag, textOf } from '../http/inject/insert.ts'
import { metaPolicies } from '../http/inject/meta-policies.ts'
import type { Log } from '../profiler/log.ts'

interface Site {
  /** The path of Lantern's own routes. */
  mount: string
  host: string
  log: Log
}

/**
 * Adds the toolbar's tags to the response, if it turns out to be a page. Vite's `transformIndexHtml`
 * would not do: it does not say who is asking, and frameworks that render on the server skip it.
 */
export function addToolbar(request: IncomingMessage, response: ServerResponse, site: Site): void {
  // A page that the browser cached without the tags must not be confirmed by a 304.
  delete request.headers['if-none-match']
  const { writeHead, write, end } = response
  let isPage: boolean | undefined
  let tags: { early: string; toolbar: string } | undefined

  function takesTags(): boolean {
    isPage ??= isPlainPage(response)
    if (isPage && !response.headersSent) {
      for (const name of ['content-length', 'etag']) response.removeHeader(name)
    }
    return isPage
  }

  /** The arguments of `write` or `end`, with the tags that belong in their chunk. */
  function edit(args: unknown[], isLast: boolean): unknown[] {
    if (!takesTags() || response.writableEnded) return args
    const [chunk, encoding] = args
    let body: string | Uint8Array = chunk instanceof Uint8Array ? chunk : new Uint8Array()
    if (typeof chunk === 'string') {
      body = Buffer.from(
        chunk,
        typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8',
      )
    }
    if (!tags) {
      tags = tagsFor(response, textOf(body), site)
      body = withEarlyScript(body, tags.early) ?? body
    }
    if (isLast) body = insertTag(body, tags.toolbar)
    return [body, ...args.filter((arg) => typeof arg === 'function')]
  }

  Object.assign(response, {
    writeHead(status: number, ...rest: unknown[]) {
      if (typeof rest.at(-1) === 'object') setHeaders(response, rest.pop() as OutgoingHttpHeaders)
      response.statusCode = status
      takesTags()
      return Reflect.apply(writeHead, response, [status, ...rest])
    },
    write: (...args: unknown[]) => Reflect.apply(write, response, edit(args, false)),
    end(...args: unknown[]) {
      const edited = edit(args, true)
      // Over HTTP/2, `end` hands its chunk to `write`.
      response.write = write
      return Reflect.apply(end, response, edited)
    },
  })
}

/** A page that Vite's proxy has fetched from the API has its tags already. */
function isPlainPage(response: ServerResponse): boolean {
  return (
    /^text\/html/i.test(`${response.getHeader('content-type')}`) &&
    (response.statusCode === 200 || response.statusCode >= 400) &&
    !['content-encoding', 'content-disposition', 'x-lantern-profile'].some((name) =>
      response.hasHeader(name),
    )
  )
}

/** `writeHead` takes an object, a list of pairs, or a list of names and values in turn. */
function setHeaders(response: ServerResponse, given: OutgoingHttpHeaders | string[] | null): void {
  const list = Array.isArray(given) ? given : Object.entries(given ?? {})
  const flat = (Array.isArray(list[0]) ? list.flat() : list) as string[]
  for (let at = 0; at < flat.length; at += 2) response.removeHeader(flat[at] as string)
  for (let at = 0; at < flat.length; at += 2) {
    response.appendHeader(flat[at] as string, flat[at + 1] as string)
  }
}

function tagsFor(response: ServerResponse, head: string, { mount, host, log }: Site) {
  const policies = (name: string): string[] => [response.getHeader(name) ?? []].flat().map(String)
  const origin = `${'encrypted' in response.req.socket ? 'https' : 'http'}://${host}`
  const verdict = judgePolicies(
    [...metaPolicies(head), ...policies('content-security-policy')],
    policies('content-security-policy-report-only'),
    new URL(`${mount}/`, URL.canParse(origin) ? origin : 'http://localhost'),
  )
  if ('obstacle' in verdict) {
    log.warn(`The toolbar cannot run under a page's Content-Security-Policy: ${verdict.obstacle}.`)
    return { early: '', toolbar: '' }
  }
  const nonce = verdict.nonce ? ` nonce="${verdict.nonce}"` : ''
  return {
    early: `<script src="${mount}/assets/early"${nonce}></script>`,
    toolbar: `<script type="module" src="${mount}/assets/toolbar"${nonce}></script>`,
  }
}
