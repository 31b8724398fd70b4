import type { Context, Next } from 'hono'
import { checkPolicies, injectToolbar } from '../http/inject/inject.ts'
import { isNavigation } from '../http/request/navigation.ts'
import { Redirects } from '../http/request/redirects.ts'
import { headersOf } from '../http/response/reply.ts'
import { type ReplyEditor, RequestRecorder } from '../http/request-recorder.ts'
import { RequestSource } from '../http/request/source.ts'
import { isRecorded } from '../http/chain/handler-chain.ts'
import { runSubRequest } from '../http/sub-request.ts'
import { outsideRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import { installHooks } from '../profiler/hooks.ts'
import { messageOf } from '../profiler/log.ts'
import type { Profiler } from '../profiler/profiler.ts'
import { nodeBindings } from '../runtime/node/bindings.ts'
import { hookUpgrades, serverOf } from '../runtime/node/upgrade-hook.ts'
import { AccessGuard } from './access/guard.ts'
import { type Mount, MountFinder, toolPath } from './mount/mount.ts'
import { createRoutes, type ToolRequest } from './api/routes.ts'
import { inProcessSender, runUnrecorded, socketSender, watchSockets } from './access/senders.ts'
import { LiveSocket } from '../runtime/node/live-socket.ts'

/** What is to be done with a request. Choosing it runs none of the app's handlers. */
type Way = (next: Next) => Promise<unknown>

/** Sends each request one of three ways: to the tool's routes, through the profiler, or past it. */
export class Gateway {
  readonly #profiler: Profiler
  readonly #guard: AccessGuard
  readonly #mounts: MountFinder
  readonly #routes: ReturnType<typeof createRoutes>
  readonly #socket: LiveSocket
  readonly #redirects = new Redirects()
  readonly #socketWatch = installHooks('(senders)', watchSockets)
  #announced = false

  constructor(profiler: Profiler) {
    this.#profiler = profiler
    this.#guard = new AccessGuard(profiler.options, profiler.log)
    this.#mounts = new MountFinder(profiler.options)
    this.#routes = createRoutes(profiler)
    this.#socket = new LiveSocket(profiler.history, this.#guard)
  }

  handle(c: Context, next: Next): Promise<unknown> {
    if (isRecorded(c)) return next()
    let way: Way | Promise<Way>
    try {
      way = this.#choose(c)
    } catch (fault) {
      way = this.#giveUp(c, fault)
    }
    if (!(way instanceof Promise)) return way(next)
    return way.catch((fault) => this.#giveUp(c, fault)).then((chosen) => chosen(next))
  }

  close(): Promise<void> {
    this.#socket.disconnect()
    this.#socketWatch.release()
    return this.#profiler.close()
  }

  #choose(c: Context): Way | Promise<Way> {
    const refused: Way = (next) => runUnrecorded(c, next, false)
    const inProcess = inProcessSender(c)
    const overSocket = inProcess ? undefined : socketSender(nodeBindings(c).incoming)
    if ((inProcess ?? overSocket)?.admitted === false) return refused
    // The tool's own routes take no one's word: a request for them must pass the guard itself.
    if (inProcess && toolPath(c, this.#mounts.find(c)) === undefined) {
      const { recording } = inProcess
      return recording ? (next) => runSubRequest(recording, c, next) : this.#admit(c, undefined)
    }
    const decide = (admitted: boolean): Way => (admitted ? this.#admit(c, overSocket?.id) : refused)
    const verdict = this.#guard.admits(c)
    return verdict instanceof Promise ? verdict.then(decide) : decide(verdict)
  }

  /** The fault may have been the guard's, so the request counts as refused. */
  #giveUp(c: Context, fault: unknown): Way {
    this.#profiler.report(fault)
    return (next) => runUnrecorded(c, next, false)
  }

  #admit(c: Context, senderId: string | undefined): Way {
    const mount = this.#mounts.find(c)
    const server = serverOf(nodeBindings(c).incoming)
    if (server) hookUpgrades(server, `${mount.path}/ws`, this.#socket)
    if (!this.#announced) this.#announce(c, mount)
    const path = toolPath(c, mount)
    if (path === undefined) {
      return this.#matches(c) ? this.#profile(c, mount, senderId) : (next) => runUnrecorded(c, next, true)
    }
    if (!this.#guard.admitsOrigin(c)) return (next) => runUnrecorded(c, next, false)
    const request = { outer: c, mount, path, hasSocket: server !== undefined }
    return () => outsideRecording(() => this.#serveTool(request))
  }

  async #serveTool(request: ToolRequest): Promise<void> {
    request.hasSocket &&= await this.#socket.isAvailable()
    request.outer.res = await this.#routes.fetch(request.outer.req.raw, request)
  }

  #profile(c: Context, mount: Mount, senderId: string | undefined): Way {
    const { options, log } = this.#profiler
    // What the app fetches from itself is no page, even if it passes a browser's headers on.
    const subject = new RequestSource(c, !senderId && isNavigation(c))
    subject.parentId = senderId ?? this.#redirects.claim(c, subject.url)
    const run = new RequestRecorder(this.#profiler, subject)
    const edit: ReplyEditor = (reply, whole) => {
      const { location } = reply.headers
      if (location && reply.status >= 300 && reply.status < 400) {
        this.#redirects.remember(c, `${location}`, run.recording.id, mount.prefix)
      }
      if (!subject.navigation || !options.inject || !mount.reachable) return
      const page = { c, base: mount.publicPath, log }
      injectToolbar(reply, whole, page)
      if (!`${reply.headers['content-type']}`.includes('text/html')) return
      // A middleware further out may yet set a policy, and the developer should hear of that too.
      nodeBindings(c).outgoing?.once('close', () =>
        contain(CORE, () => checkPolicies(headersOf(c.res), [], page), run.recording),
      )
    }
    return (next) => run.run(next, edit)
  }

  #matches(c: Context): boolean {
    const { options, log } = this.#profiler
    try {
      const answer: unknown = options.match ? options.match(c) : true
      if (answer instanceof Promise) {
        answer.catch(() => {})
        log.warn(
          'The match option returned a promise, so every request is profiled. It must not be async.',
        )
      }
      if (answer) return true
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
