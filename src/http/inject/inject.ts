import type { Context } from 'hono'
import type { Log } from '../../profiler/log.ts'
import type { Reply } from '../response/reply.ts'
import { judgePolicies } from './csp.ts'
import { decodingStream } from './decode.ts'
import { hasAbsoluteBase, streamEarlyScript, withEarlyScript } from './early-script.ts'
import { appendTag, hasUtf16Mark, insertTag, textOf } from './insert.ts'
import { metaPolicies } from './meta-policies.ts'
import { scriptTag } from './script-tag.ts'

/** How far into a stream the place for the early script, and a `<meta>` policy, are looked for. */
const OPENING_SIZE = 4096
const HEAD_SIZE = 512 * 1024
const UTF16 = /charset\s*=\s*"?(utf-?16|unicode|ucs-?2|csunicode|iso-10646-ucs-2)/i
const DIGEST_HEADERS = ['content-digest', 'repr-digest', 'digest', 'content-md5']

export interface Page {
  c: Context
  /** The path of Lantern's own routes, as the browser sees it. */
  base: string
  log: Log
}

/** Adds the toolbar's script tag to the reply to a navigation, if that is an HTML page. */
export function injectToolbar(
  reply: Reply,
  whole: string | Uint8Array | undefined,
  page: Page,
): undefined {
  const { headers, body } = reply
  if (body === null || page.c.req.method === 'HEAD' || !isHtmlPage(reply)) return
  const refuse = (reason: string): undefined =>
    void page.log.warn(`No toolbar on a page, because ${reason}.`)
  if (UTF16.test(`${headers['content-type']}`)) return refuse('it is in UTF-16')
  if (DIGEST_HEADERS.some((name) => name in headers))
    return refuse('a digest header covers its bytes')

  const htmlOf = (head: string | Uint8Array): string | undefined =>
    typeof head !== 'string' && hasUtf16Mark(head) ? refuse('it is in UTF-16') : textOf(head)
  const tagFor = (head: string | Uint8Array, file = 'toolbar'): string | undefined => {
    const html = htmlOf(head)
    return html ? toolbarTag(reply, metaPolicies(html), page, file) : undefined
  }
  const coding = `${headers['content-encoding'] ?? 'identity'}`.trim().toLowerCase()
  if (coding === 'identity' && whole !== undefined) {
    const html = htmlOf(whole) ?? ''
    const verdict = html && checkPolicies(headers, metaPolicies(html), page)
    if (!verdict) return
    const tag = scriptTag(page.c, page.base, 'toolbar', verdict.nonce)
    const early = withEarlyScript(whole, scriptTag(page.c, page.base, 'early', verdict.nonce), html)
    // After such a `<base>` the tag would name another origin. The early script loads the toolbar.
    reply.body = early && hasAbsoluteBase(html) ? early : insertTag(early ?? whole, tag)
    if ('content-length' in headers) headers['content-length'] = `${Buffer.byteLength(reply.body)}`
    return
  }
  // If a policy in the headers blocks the toolbar, the body is left untouched.
  if (!toolbarTag(reply, [], page)) return
  let early: string | undefined
  const atStart = streamEarlyScript(OPENING_SIZE, (head) => (early = tagFor(head, 'early')))
  const atEnd = appendTag(HEAD_SIZE, (head) =>
    early && hasAbsoluteBase(head) ? undefined : tagFor(head),
  )
  let stream = body instanceof ReadableStream ? body : new Blob([body as BlobPart]).stream()
  if (coding !== 'identity') {
    const decoder = decodingStream(coding)
    if (!decoder) return refuse(`its Content-Encoding "${coding}" is unknown`)
    stream = stream.pipeThrough(decoder)
    delete headers['content-encoding']
  }
  delete headers['content-length']
  reply.body = stream.pipeThrough(atStart).pipeThrough(atEnd)
}

function isHtmlPage({ status, headers }: Reply): boolean {
  const isRedirect = status >= 300 && status < 400 && 'location' in headers
  return (
    /^\s*text\/html\s*(;|$)/i.test(`${headers['content-type']}`) &&
    !isRedirect &&
    ![204, 205, 206, 304].includes(status) &&
    /^\s*(inline|$)/i.test(`${headers['content-disposition'] ?? ''}`)
  )
}

/** The URL of Lantern's own routes as the browser sees it, which a proxy may have changed. */
function publicUrl({ c, base }: Page): URL {
  const url = new URL(c.req.url)
  const forwarded = (name: string): string | undefined =>
    c.req.header(`x-forwarded-${name}`)?.split(',')[0]?.trim()
  const origin = `${forwarded('proto') ?? url.protocol.slice(0, -1)}://${forwarded('host') ?? url.host}`
  return new URL(`${base}/`, /^https?:/.test(origin) && URL.canParse(origin) ? origin : url)
}

/** The nonce that the toolbar needs, if any. If a policy blocks it, warns and gives `undefined`. */
export function checkPolicies(
  headers: Reply['headers'],
  fromMeta: string[],
  page: Page,
): { nonce: string | undefined } | undefined {
  const enforced = fromMeta.concat(headers['content-security-policy'] ?? [])
  const reported = ([] as string[]).concat(headers['content-security-policy-report-only'] ?? [])
  if (enforced.length + reported.length === 0) return { nonce: undefined }
  const verdict = judgePolicies(enforced, reported, publicUrl(page))
  if ('nonce' in verdict) return verdict
  page.log.warn(
    `The toolbar cannot run under a page's Content-Security-Policy: ${verdict.obstacle}. The full-page profiler still shows the request.`,
  )
  return undefined
}

function toolbarTag(
  { headers }: Reply,
  fromMeta: string[],
  page: Page,
  file = 'toolbar',
): string | undefined {
  const verdict = checkPolicies(headers, fromMeta, page)
  return verdict && scriptTag(page.c, page.base, file, verdict.nonce)
}
