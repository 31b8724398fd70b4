import type { Context } from 'hono'
import { getPath } from 'hono/utils/url'
import { routePath } from '../../hono/match-result.ts'
import type { ResolvedOptions } from '../../options/resolve.ts'
import { warnOnce } from '../../profiler/faults.ts'
import { lateMountAdvice } from './late-mount.ts'

/** Where Lantern's own routes are, for one request. */
export interface Mount {
  /** As the app sees it. */
  path: string
  /** As the browser sees it, safe to write into an HTML attribute. */
  publicPath: string
  /** What a proxy puts before the app's paths. */
  prefix: string
  /** False if the middleware covers one exact path, so that nothing below it reaches us. */
  reachable: boolean
}

/** Finds the mount from the pattern that the middleware was added with, such as `/:shop/admin/*`. */
export class MountFinder {
  readonly #options: ResolvedOptions
  readonly #fixed = new Map<string, Mount>()
  readonly #checked = new Set<string>()

  constructor(options: ResolvedOptions) {
    this.#options = options
  }

  find(c: Context): Mount {
    const pattern = routePath(c)
    const known = this.#fixed.get(pattern)
    if (known) return known
    this.#checkOrder(c, pattern)
    const root = pattern.replace(/\/?\*$/, '')
    const isFixed = !/[:*]/.test(root)
    const actual = isFixed ? root : c.req.path.split('/', root.split('/').length).join('/')
    const path = actual + this.#options.path
    const { publicPath = path } = this.#options
    const mount = {
      path,
      // Two leading slashes, or a backslash, would make it another site's address.
      publicPath: publicPath.replace(/^\/+/, '/').replace(/[^\w/.~@%-]/gu, percentEncode),
      prefix: publicPath.endsWith(path) ? publicPath.slice(0, -path.length) : '',
      reachable: pattern.endsWith('*'),
    }
    if (isFixed) this.#fixed.set(pattern, mount)
    return mount
  }

  /** A middleware that the app has wrapped can be found among the routes only once it runs. */
  #checkOrder(c: Context, pattern: string): void {
    if (this.#checked.has(pattern)) return
    this.#checked.add(pattern)
    const advice = lateMountAdvice(c)
    if (advice) warnOnce(advice)
  }
}

/**
 * The path below the mount, if the request is for one of Lantern's own routes. The URL is tried as
 * well as `req.path`, since an app's custom `getPath` may put the host in front of that.
 */
export function ownRoutePath({ req }: Context, mount: Mount): string | undefined {
  const below = (path: string): string | undefined =>
    path.startsWith(mount.path) && (path[mount.path.length] ?? '/') === '/'
      ? path.slice(mount.path.length) || '/'
      : undefined
  return below(req.path) ?? (req.url.includes(mount.path) ? below(getPath(req.raw)) : undefined)
}

function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')
}
