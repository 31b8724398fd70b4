import type { Context } from 'hono'
import { FRONT_END_HEADER } from './plugin-headers.ts'

const MAX_ANNOUNCED = 20
/** The toolbar calls Lantern's API, through the plugin, just before it sends a request to the app. */
const SENDING_MS = 30_000

const hasToolHeader = (names: Iterable<string>): boolean =>
  [...names].some((name) => /^\s*x-lantern-/i.test(name))

const corsHeaders = (origin: string): Record<string, string> => ({
  'access-control-allow-origin': origin,
  'access-control-allow-credentials': 'true',
  'access-control-expose-headers': 'x-lantern-profile',
})

/**
 * The pages on other origins that show the toolbar, and the CORS headers that it needs there. An
 * origin is listed in `allow.origins`, or announced by the Vite plugin. Only a listed one may call
 * Lantern's own routes, since the plugin relays those calls itself.
 *
 * Every method takes a request that the access guard has admitted.
 */
export class FrontEnds {
  readonly #listed: Set<string>
  /** When each was last announced. */
  readonly #announced = new Map<string, number>()

  constructor(origins: readonly string[] = []) {
    this.#listed = new Set(origins.map((origin) => new URL(origin).origin))
  }

  isListed(c: Context): boolean {
    return this.#listed.has(c.req.header('origin') ?? '')
  }

  /** Notes the origin that the plugin names on a request for Lantern's own routes. */
  noteAnnounced(c: Context): void {
    const origin = c.req.header(FRONT_END_HEADER)
    if (!origin || !/^https?:\/\/[^/\s]+$/.test(origin) || c.req.header('origin')) return
    this.#announced.delete(origin)
    this.#announced.set(origin, Date.now())
    const [oldest = ''] = this.#announced.keys()
    if (this.#announced.size > MAX_ANNOUNCED) this.#announced.delete(oldest)
  }

  /** Lets a listed origin read a reply of Lantern's own routes. */
  share(c: Context, response: Response): void {
    // The headers of an upgrade cannot be changed, and CORS does not apply to it.
    if (!this.isListed(c) || response.status === 101) return
    response.headers.set('access-control-allow-origin', c.req.header('origin') ?? '')
    response.headers.append('vary', 'Origin')
  }

  /**
   * The answer to a preflight for the toolbar's own request: one to Lantern's routes, a replay or a
   * session edit. Every other preflight is the app's to answer.
   */
  preflight(c: Context, isOwnRoute: boolean): Response | undefined {
    const method = c.req.method === 'OPTIONS' && c.req.header('access-control-request-method')
    if (!method) return undefined
    const origin = c.req.header('origin') ?? ''
    const names = c.req.header('access-control-request-headers') ?? ''
    const isOurs = isOwnRoute
      ? this.#listed.has(origin)
      : this.#maySend(origin) && hasToolHeader(names.split(','))
    if (!isOurs) return undefined
    const headers = {
      ...corsHeaders(origin),
      'access-control-allow-methods': method,
      'access-control-allow-headers': names,
      // A cached answer would also let the app's own requests past the app's CORS rules.
      'access-control-max-age': '0',
    }
    return new Response(null, { status: 204, headers })
  }

  /** The headers to set on one of the app's replies, if a front end asked for it. */
  replyHeaders(c: Context, appTimingOrigins: unknown): Record<string, string> | undefined {
    if (this.#listed.size + this.#announced.size === 0) return undefined
    const origin = c.req.header('origin') ?? ''
    if (!this.#listed.has(origin) && !this.#announced.has(origin)) return undefined
    const isFromToolbar = this.#maySend(origin) && hasToolHeader(c.req.raw.headers.keys())
    return {
      // Without it the browser hides `Server-Timing`, which names the request's profile.
      'timing-allow-origin': appTimingOrigins ? `${appTimingOrigins}, ${origin}` : origin,
      ...(isFromToolbar && corsHeaders(origin)),
    }
  }

  /** An announcement lapses, since another project may be the next to use Vite's port. */
  #maySend(origin: string): boolean {
    return this.#listed.has(origin) || Date.now() - (this.#announced.get(origin) ?? 0) < SENDING_MS
  }
}
