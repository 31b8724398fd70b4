import type { Context } from 'hono'
import { bodyFormat } from '../../input/body.ts'
import { must } from '../../options/rules.ts'
import { PermissionDeniedError } from '../errors.ts'

export const OPERATION_HEADER = 'X-Valu-Operation'

/**
 * Any page can make a browser post a form here with the user's cookies. Every other request that
 * changes something needs a preflight, and so is for the app's CORS policy to decide.
 */
export function refuseCrossSitePost(c: Context, trustedOrigins: readonly string[]): void {
  if (
    c.req.method !== 'POST' ||
    bodyFormat(c) === 'json' ||
    c.req.header(OPERATION_HEADER) !== undefined
  )
    return
  const origin = c.req.header('origin')
  if (origin !== undefined && trustedOrigins.includes(origin)) return
  const site = c.req.header('sec-fetch-site')
  // Hosts are compared, not origins: behind a proxy that ends TLS, the schemes differ.
  const isOurs = site
    ? site === 'same-origin' || site === 'none'
    : origin === undefined || hostOf(origin) === hostOf(c.req.url)
  if (!isOurs) {
    throw new PermissionDeniedError(
      'A form on another site cannot call a service, unless its origin is in "trustedOrigins".',
    )
  }
}

function hostOf(url: string): string | undefined {
  return URL.canParse(url) ? new URL(url).host : undefined
}

const isOrigin = (origin: unknown): boolean =>
  typeof origin === 'string' && URL.canParse(origin) && new URL(origin).origin === origin

export const originsRule = must(
  'a list such as ["https://example.com"]',
  (origins) => Array.isArray(origins) && origins.every(isOrigin),
  { secret: true },
)
