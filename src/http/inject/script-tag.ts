import type { Context } from 'hono'

/** Inside `secureHeaders()` the policy is not set yet, but its nonce is. */
export function scriptTag(
  c: Context,
  base: string,
  file: string,
  nonce: unknown = c.get('secureHeadersNonce'),
): string {
  const attribute =
    typeof nonce === 'string' && /^[\w+/=-]+$/.test(nonce) ? ` nonce="${nonce}"` : ''
  // A module would wait for the page's own scripts, which the early one has to come before.
  const type = file === 'early' ? '' : ' type="module"'
  return `<script${type} src="${base}/assets/${file}"${attribute}></script>`
}
