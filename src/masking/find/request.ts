import type { Context } from 'hono'
import { withTimeout } from '../../events/timeout.ts'
import { maskBody } from '../formats/body.ts'
import type { Masker } from '../masker.ts'
import { isTokenExchange, namesOauthCode } from '../rules/oauth.ts'
import { looksLikeCredential } from '../rules/values.ts'
import { decodeComponent } from '../text/decode.ts'

const MAX_PATH_SECRETS = 50
const CACHED_BODY_WAIT_MS = 200
const BINARY = /^(image|audio|video|font)\//i
const UTF8 = /* @__PURE__ */ new TextDecoder()

export type HeaderValues = Record<string, string | string[]>

export function findInHeaders(headers: HeaderValues, masker: Masker): void {
  for (const name in headers) {
    const header = headers[name] as string | string[]
    const secrecy = masker.field(name)
    for (const value of typeof header === 'string' ? [header] : header) {
      if (!secrecy) findInUrl(value, masker)
      else if (!masker.hides(value, secrecy)) masker.text(value, secrecy)
    }
  }
}

/** Also for headers that hold an earlier page's address, such as `Referer`. */
export function findInUrl(url: string, masker: Masker): void {
  for (const secret of masker.redaction.pathSecrets) {
    if (url.includes(secret)) masker.addSecret(secret)
  }
  const query = url.indexOf('?')
  if (query >= 0) findInQuery(url.slice(query + 1), masker)
}

/**
 * In `/reset/:token`, only the parameter's name shows that the path holds a secret. Later requests
 * carry that path in `Referer` without the name, so the value is remembered for the whole app,
 * unless it could be an ordinary part of another path.
 */
export function findInParams(params: Record<string, string>, masker: Masker): void {
  const { pathSecrets } = masker.redaction
  for (const [name, value] of Object.entries(params)) {
    if (!masker.hides(value, masker.field(name))) continue
    masker.addSecret(value)
    if (!looksLikeCredential(value) && !/^(?=.*\d)(?=.*[a-z]).{12}/i.test(value)) continue
    pathSecrets.add(encodeURIComponent(value))
    if (pathSecrets.size > MAX_PATH_SECRETS)
      pathSecrets.delete(pathSecrets.values().next().value ?? '')
  }
}

/** A query string or a form. A value may itself hold a URL or JSON with secrets. */
function findInQuery(query: string, masker: Masker): void {
  const isOauth = (): boolean => /(^|&)state=/.test(query) || isTokenExchange(query)
  let hasCodes: boolean | undefined
  for (const pair of query.split('&')) {
    const split = pair.indexOf('=')
    if (split < 0) continue
    const name = decodeComponent(pair.slice(0, split))
    const raw = pair.slice(split + 1)
    const value = decodeComponent(raw)
    const isCode = namesOauthCode(name)
    if (isCode) hasCodes ??= isOauth()
    const secrecy = masker.field(name) ?? (isCode && hasCodes ? 'strong' : undefined)
    // A client may escape more or less than we would, so its own spelling is kept too.
    if (masker.hides(value, secrecy)) masker.secrets.add(raw)
    else if (raw.includes('%')) masker.text(value, secrecy)
  }
}

/** Masking a body is what finds its secrets. */
export function findInBody(body: Uint8Array | string, type: string, masker: Masker): void {
  if (BINARY.test(type)) return
  const text = typeof body === 'string' ? body : UTF8.decode(body)
  if (/form-urlencoded/i.test(type)) findInQuery(text, masker)
  masker.text(maskBody(text, type, masker).text)
}

/** A password can lie beyond the preview, after a large file. Hono still has what it parsed. */
export async function findInCachedBody(c: Context, masker: Masker): Promise<void> {
  const { formData, text } = c.req.bodyCache
  const search = async (): Promise<void> => {
    if (formData) masker.findInFields(await formData)
    else if (text) findInBody(await text, c.req.header('content-type') ?? '', masker)
  }
  // The app may have begun to read a body that never arrives.
  const searched = search().catch(() => {})
  await withTimeout(searched, CACHED_BODY_WAIT_MS, () => {}, { unref: true })
}
