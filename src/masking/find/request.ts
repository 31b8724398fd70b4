import type { Context } from 'hono'
import { withTimeout } from '../../events/timeout.ts'
import { decodeComponent } from '../mask-text.ts'
import type { Redaction } from '../redaction.ts'
import type { Secrets } from '../secrets.ts'

const MULTIPART_FIELD = /; name="([^"\r\n]{1,200})"\r\n(?:[^\r\n]+\r\n){0,3}\r\n(.*?)(?=\r\n--|$)/gs
const XML_FIELD = /<([\w:.-]{1,200})[^<>]{0,200}>(?:<!\[CDATA\[)?([^<\]]+)/g
const MAX_PATH_SECRETS = 50
const CACHED_BODY_WAIT_MS = 200

export type HeaderValues = Record<string, string | string[]>

export function findInHeaders(headers: HeaderValues, secrets: Secrets, redaction: Redaction): void {
  for (const name in headers) {
    const header = headers[name] as string | string[]
    for (const value of typeof header === 'string' ? [header] : header) {
      if (name === 'cookie' || name === 'set-cookie') {
        redaction.maskCookies(value, name === 'set-cookie', secrets.add)
      } else if (redaction.isSecret(name)) findInCredentials(value, secrets)
      else if (value.includes('/')) findInUrl(value, secrets, redaction)
    }
  }
}

/** An HTTP client that fails tends to put its headers in the error, which the app then logs. */
export function findInOutgoingHeaders(
  headers: HeaderValues,
  secrets: Secrets,
  redaction: Redaction,
): void {
  for (const [name, value] of Object.entries(headers)) {
    if (redaction.isSecret(name)) secrets.add(`${value}`.replace(/^\w+ +/, ''))
  }
}

/** Also for headers that hold an earlier page's address, such as `Referer`. */
export function findInUrl(url: string, secrets: Secrets, redaction: Redaction): void {
  for (const secret of redaction.pathSecrets) if (url.includes(secret)) secrets.add(secret)
  const query = url.indexOf('?')
  if (query >= 0) findInQuery(url.slice(query + 1), secrets, redaction)
}

/**
 * In `/reset/:token`, only the parameter's name shows that the path holds a secret. Later requests
 * carry that path in `Referer` without the name, so the value is remembered for the whole app.
 */
export function findInParams(
  params: Record<string, string>,
  secrets: Secrets,
  redaction: Redaction,
): void {
  const { pathSecrets } = redaction
  for (const [name, value] of Object.entries(params)) {
    if (!value || !redaction.isSecret(name)) continue
    secrets.add(value)
    pathSecrets.add(encodeURIComponent(value))
    if (pathSecrets.size > MAX_PATH_SECRETS)
      pathSecrets.delete(pathSecrets.values().next().value ?? '')
  }
}

function findInCredentials(value: string, secrets: Secrets): void {
  const [, scheme, credentials = value] = /^(\w+) +(\S+)$/.exec(value) ?? []
  secrets.add(credentials)
  if (scheme?.toLowerCase() !== 'basic') return
  const decoded = Buffer.from(credentials, 'base64').toString()
  secrets.add(decoded.slice(decoded.indexOf(':') + 1))
}

export function findInFields(
  fields: Iterable<[string, unknown]>,
  secrets: Secrets,
  redaction: Redaction,
): void {
  for (const [name, value] of fields) {
    if (typeof value === 'string' && redaction.isSecret(name)) secrets.add(value)
  }
}

/** A query string or a form. A value may itself hold a URL or JSON with secrets. */
function findInQuery(query: string, secrets: Secrets, redaction: Redaction): void {
  // OAuth's `code` is too common a name to mask, except beside its `state`.
  const isOauth = /(^|&)(state|grant_type)=/.test(query)
  for (const pair of query.split('&')) {
    const split = pair.indexOf('=')
    if (split < 0) continue
    const value = pair.slice(split + 1)
    const name = decodeComponent(pair.slice(0, split))
    if (redaction.isSecret(name) || (isOauth && name === 'code')) secrets.add(value)
    else if (value.includes('%')) redaction.maskText(decodeComponent(value), secrets.add)
  }
}

export function findInBody(
  text: string,
  type: string,
  secrets: Secrets,
  redaction: Redaction,
): void {
  if (/^multipart\//i.test(type)) {
    for (const [, name = '', value = ''] of text.matchAll(MULTIPART_FIELD)) {
      if (redaction.isSecret(name)) secrets.add(value)
    }
  } else if (/xml/i.test(type)) {
    for (const [, name = '', value = ''] of text.matchAll(XML_FIELD)) {
      if (redaction.isSecret(name)) secrets.add(value.trim())
    }
  } else if (/form-urlencoded/i.test(type)) findInQuery(text, secrets, redaction)
  redaction.maskText(text, secrets.add)
}

/** A password can lie beyond the preview, after a large file. Hono still has what it parsed. */
export async function findInCachedBody(
  c: Context,
  secrets: Secrets,
  redaction: Redaction,
): Promise<void> {
  const { formData, text } = c.req.bodyCache
  const search = async (): Promise<void> => {
    if (formData) findInFields(await formData, secrets, redaction)
    else if (text) findInBody(await text, c.req.header('content-type') ?? '', secrets, redaction)
  }
  // The app may have begun to read a body that never arrives.
  const searched = search().catch(() => {})
  await withTimeout(searched, CACHED_BODY_WAIT_MS, () => {}, { unref: true })
}
