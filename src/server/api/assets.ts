import type { Context } from 'hono'
import { nodeModule } from '../../events/node-module.ts'

const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ')

const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath fill='%23e8a013' d='M6 1h4v2l2 2v8l-1 2H5l-1-2V5l2-2z'/%3E%3C/svg%3E"

/** A script that the browser checks again at each load, so an upgrade or an edit shows at once. */
export function scriptResponse(c: Context, source: string): Response {
  const etag = `"${nodeModule('crypto').createHash('sha1').update(source).digest('base64url')}"`
  const headers = {
    'content-type': 'text/javascript; charset=utf-8',
    'cache-control': 'private, no-cache',
    etag,
  }
  return c.req.header('if-none-match') === etag
    ? c.body(null, 304, headers)
    : c.body(source, 200, headers)
}

export async function builtAsset(name: string): Promise<string | undefined> {
  const { assets } = await import('#ui-assets')
  return Object.hasOwn(assets, name) ? assets[name] : undefined
}

export function profilerPage(c: Context, script: string): Response {
  const page = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Lantern</title>
<link rel="icon" href="${ICON}">
${script}
</head>
<body></body>
</html>
`
  return c.html(page, 200, { 'content-security-policy': PAGE_POLICY })
}
