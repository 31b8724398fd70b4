import type { Context, Next } from 'hono'
import { checkPolicies, injectToolbar } from '../inject/inject.ts'
import { isNavigation } from '../inject/navigation.ts'
import { within } from '../profiler/current.ts'
import { nodeBindings } from '../profiler/http/node-env.ts'
import { Redirects } from '../profiler/http/redirects.ts'
import { headersOf } from '../profiler/http/reply.ts'
import { RequestRun } from '../profiler/http/request-run.ts'
import { RequestSubject } from '../profiler/http/request-subject.ts'
import { isRecorded } from '../profiler/http/steps.ts'
import { messageOf } from '../profiler/log.ts'
import type { Profiler } from '../profiler/profiler.ts'
import { AccessGuard } from './access.ts'
import { type Mount, MountFinder, toolPath } from './mount.ts'
import { createRoutes, type ToolRequest } from './routes.ts'
import { LiveSocket } from './socket.ts'
import { hookUpgrades, serverOf } from './upgrade-hook.ts'

type Outcome = Promise<unknown>

/** Sends each request one of three ways: to the tool's routes, through the profiler, or past it. */
export class Gateway {
  readonly #profiler: Profiler
  readonly #guard: AccessGuard
  readonly #mounts: MountFinder
  readonly #routes: ReturnType<typeof createRoutes>
  readonly #socket: LiveSocket
  readonly #redirects = new Redirects()
  #announced = false

  constructor(profiler: Profiler) {
    this.#profiler = profiler
    this.#guard = new AccessGuard(profiler.options, profiler.log)
    this.#mounts = new MountFinder(profiler.options)
    this.#routes = createRoutes(profiler)
    this.#socket = new LiveSocket(profiler.history, this.#guard)
  }

  handle(c: Context, next: Next): Outcome {
    if (isRecorded(c)) return next()
    const admitted = this.#guard.admits(c)
    if (admitted === true) return this.#admit(c, next)
    if (admitted === false) return passBy(c, next)
    return admitted.then((yes) => (yes ? this.#admit(c, next) : passBy(c, next)))
  }

  close(): Promise<void> {
    this.#socket.disconnect()
    return this.#profiler.close()
  }

  #admit(c: Context, next: Next): Outcome {
    const mount = this.#mounts.find(c)
    const server = serverOf(nodeBindings(c).incoming)
    if (server) hookUpgrades(server, `${mount.path}/ws`, this.#socket)
    if (!this.#announced) this.#announce(c, mount)
    const path = toolPath(c, mount)
    if (path !== undefined) {
      if (!this.#guard.admitsOrigin(c)) return passBy(c, next)
      return within(undefined, () =>
        this.#serveTool({ outer: c, mount, path, hasSocket: server !== undefined }),
      )
    }
    return this.#matches(c) ? this.#profile(c, next, mount) : passBy(c, next)
  }

  async #serveTool(request: ToolRequest): Promise<void> {
    request.hasSocket &&= await this.#socket.isAvailable()
    request.outer.res = await this.#routes.fetch(request.outer.req.raw, request)
  }

  #profile(c: Context, next: Next, mount: Mount): Outcome {
    const { options, log } = this.#profiler
    const subject = new RequestSubject(c, isNavigation(c))
    subject.parentId = this.#redirects.claim(c, subject.url)
    const run = new RequestRun(this.#profiler, subject)
    return run.run(next, (reply, whole) => {
      const { location } = reply.headers
      if (location && reply.status >= 300 && reply.status < 400) {
        this.#redirects.remember(c, `${location}`, run.recording.id, mount.prefix)
      }
      if (!subject.navigation || !options.inject || !mount.reachable) return
      const page = { c, base: mount.publicPath, log }
      injectToolbar(reply, whole, page)
      if (!`${reply.headers['content-type']}`.includes('text/html')) return
      // A middleware further out may yet set a policy, and the developer should hear of that too.
      nodeBindings(c).outgoing?.once('close', () => checkPolicies(headersOf(c.res), [], page))
    })
  }

  #matches(c: Context): boolean {
    const { options, log } = this.#profiler
    try {
      if (!options.match || options.match(c)) return true
      // A request that a panel has sent, such as a replay, is meant for the collectors.
      return [...c.req.raw.headers.keys()].some((name) => name.startsWith('x-lantern-'))
    } catch (fault) {
      if (options.strict) throw fault
      log.warn(`The match option threw, so a request was not profiled: ${messageOf(fault)}`)
      return false
    }
  }

  /** The port and the mount are known only once a request has come. */
  #announce(c: Context, mount: Mount): void {
    this.#announced = true
    const { log } = this.#profiler
    if (mount.reachable) log.info(`Profiler at ${new URL(c.req.url).origin}${mount.publicPath}`)
    else
      log.warn(
        'It is mounted on one exact path, so its own routes cannot be reached. End the path with /*.',
      )
  }
}

/** A request from the network must not inherit a recording from the connection that it came on. */
function passBy(c: Context, next: Next): Outcome {
  return nodeBindings(c).incoming ? within(undefined, next) : next()
}
