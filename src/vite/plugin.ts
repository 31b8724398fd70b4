import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { isNavigation } from '../http/request/navigation.ts'
import { Log } from '../profiler/log.ts'
import { FRONT_END_HEADER } from '../server/access/plugin-headers.ts'
import { builtAsset } from '../server/api/assets.ts'
import { clientOf, ViteGuard } from './guard.ts'
import { addToolbar } from './inject.ts'
import { type LanternToolbarOptions, lanternUrl } from './options.ts'
import { Relay } from './relay.ts'

/** What the plugin uses of Vite's dev server. It is written out, so that our types need no Vite. */
interface DevServer {
  middlewares: {
    use(handler: (request: never, response: never, next: () => void) => void): unknown
  }
  httpServer: { prependListener(event: 'upgrade', listener: () => void): unknown } | null
}

interface ToolbarPlugin {
  name: string
  apply: 'serve'
  enforce: 'pre'
  configureServer(server: DevServer): void
}

/**
 * Puts the toolbar of a Hono API into the pages of a separate front end. It acts in `vite dev` only.
 * @example export default { plugins: [lanternToolbar({ server: 'http://localhost:3000' })] }
 */
export function lanternToolbar(options: LanternToolbarOptions): ToolbarPlugin {
  return {
    name: 'hono-lantern',
    apply: 'serve',
    // The guard must see each request before any other plugin can pass it on to the API.
    enforce: 'pre',
    // The options are checked here, since a build may lack the variable that `server` is read from.
    configureServer({ middlewares, httpServer }) {
      const { onRequest, onUpgrade } = createListeners(options)
      middlewares.use(onRequest)
      httpServer?.prependListener('upgrade', onUpgrade as () => void)
    },
  }
}

/** The relay's own request comes back if `server` is this very Vite, with Hono inside it. */
const isRelayed = ({ headers }: IncomingMessage): boolean => FRONT_END_HEADER in headers

function createListeners(options: LanternToolbarOptions) {
  const target = lanternUrl(options)
  const mount = target.pathname
  const log = new Log()
  const guard = new ViteGuard(options.allow, log)
  const relay = new Relay(target)

  /** The path and query below the mount, if the request is for one of Lantern's own routes. */
  function ownPath({ url = '' }: IncomingMessage): string | undefined {
    if (!url.startsWith(mount)) return undefined
    // Parsing resolves any `..`, which could otherwise lead out of the mount.
    const { pathname, search } = new URL(url, target)
    return `${pathname}/`.startsWith(`${mount}/`)
      ? pathname.slice(mount.length) + search
      : undefined
  }

  function onRequest(request: IncomingMessage, response: ServerResponse, next: () => void): void {
    const path = ownPath(request)
    if (!guard.admits(request, path !== undefined) || isRelayed(request)) next()
    else if (path === undefined) {
      const client = clientOf(request)
      if (request.method !== 'HEAD' && isNavigation({ req: client })) {
        relay.announce(request)
        addToolbar(request, response, { mount, host: client.host, log })
      }
      next()
    } else if (path.startsWith('/assets/')) serveAsset(path, response).catch(() => next())
    else relay.request(request, response, path)
  }

  function onUpgrade(request: IncomingMessage, socket: Duplex): void {
    const path = ownPath(request)
    // Vite's proxy can rewrite a socket's path and Origin, so every upgrade has its Origin checked.
    if (!guard.admits(request, true)) {
      if (path !== undefined) relay.refuseUpgrade(socket)
    } else if (isRelayed(request)) return
    else if (path !== undefined) relay.upgrade(request, socket, path)
    // Keeps Vite's proxy, which listens too, from answering the same upgrade.
    if (path !== undefined) request.url = ''
  }

  return { onRequest, onUpgrade }
}

/** The scripts come from this package, so that the bar is there to say when the API is down. */
async function serveAsset(path: string, response: ServerResponse): Promise<void> {
  const source = await builtAsset(path.replace(/^\/assets\/|\?.*/g, ''))
  response.writeHead(source === undefined ? 404 : 200, {
    'content-type': 'text/javascript; charset=utf-8',
    'cache-control': 'no-store',
    'cross-origin-resource-policy': 'same-origin',
  })
  response.end(source)
}
