import type { Context, Next } from 'hono'
import { honoVersion, versionAdvice } from '../hono/version.ts'
import { isRecorded } from '../http/chain/handler-chain.ts'
import { failureLine } from '../http/failure-line.ts'
import { checkPolicies, injectToolbar } from '../http/inject/inject.ts'
import { isNavigation } from '../http/request/navigation.ts'
import { RecordedRequest } from '../http/request/recorded-request.ts'
import { Redirects } from '../http/request/redirects.ts'
import { type ReplyEditor, RequestRecorder } from '../http/request-recorder.ts'
import { headersOf } from '../http/response/reply.ts'
import { runSubRequest } from '../http/sub-request.ts'
import { outsideRecording } from '../profiler/current.ts'
import { CORE, contain } from '../profiler/faults.ts'
import { installHooks } from '../profiler/hooks.ts'
import { messageOf } from '../profiler/log.ts'
import type { Profile } from '../profiler/profile.ts'
import type { Profiler } from '../profiler/profiler.ts'
import { type LiveTransport, runtime } from '../runtime/index.ts'
import { AccessGuard } from './access/guard.ts'
import { inProcessSender, runUnrecorded, trackNetworkSenders } from './access/senders.ts'
import { createRoutes, type OwnRouteRequest } from './api/routes.ts'
import { liveFeed } from './live-feed.ts'
import { type Mount, MountFinder, ownRoutePath } from './mount/mount.ts'

const LIVE_PATHS = { socket: '/ws', events: '/api/events' }

/** It is chosen first and run afterwards, so that a fault in choosing is never the app's error. */
type RequestHandler = (next: Next) => Promise<unknown>

/** Sends each request to Lantern's own routes, through the profiler, or past it. */
export class Gateway {
  readonly #profiler: Profiler
  readonly #guard: AccessGuard
  readonly #mounts: MountFinder
  readonly #live: LiveTransport
  readonly #redirects = new Redirects()
  readonly #senderHooks = installHooks('(senders)', trackNetworkSenders)
  #routes: ReturnType<typeof createRoutes> | undefined
  #announced = false

  constructor(profiler: Profiler) {
    this.#profiler = profiler
    this.#guard = new AccessGuard(profiler.options, profiler.log)
    this.#mounts = new MountFinder(profiler.options)
    this.#live = runtime.createLiveTransport(liveFeed(profiler.history, this.#guard))
    const advice = runtime.advice?.()
    if (advice) profiler.log.info(advice)
  }

  handle(c: Context, next: Next): Promise<unknown> {
    if (isRecorded(c)) return next()
    let handler: RequestHandler | Promise<RequestHandler>
    try {
      handler = this.#choose(c)
    } catch (fault) {
      handler = this.#refuseAfterFault(c, fault)
    }
    if (!(handler instanceof Promise)) return handler(next)
    return handler.catch((fault) => this.#refuseAfterFault(c, fault)).then((chosen) => chosen(next))
  }

  close(): Promise<void> {
    this.#live.disconnect()
    this.#senderHooks.release()
    return this.#profiler.close()
  }

  #choose(c: Context): RequestHandler | Promise<RequestHandler> {
    const refused: RequestHandler = (next) => runUnrecorded(c, next, false)
    const inProcess = inProcessSender(c)
    const overNetwork = inProcess ? undefined : runtime.connectionOf(c)?.sender
    if ((inProcess ?? overNetwork)?.admitted === false) return refused
    // A request for Lantern's own routes must pass the guard itself, even if its sender did.
    if (inProcess && ownRoutePath(c, this.#mounts.find(c)) === undefined) {
      const { recording } = inProcess
      return recording ? (next) => runSubRequest(recording, c, next) : this.#admit(c, undefined)
    }
    const decide = (admitted: boolean): RequestHandler =>
      admitted ? this.#admit(c, overNetwork?.id) : refused
    const verdict = this.#guard.admits(c)
    return verdict instanceof Promise ? verdict.then(decide) : decide(verdict)
  }

  /** The fault may have been the guard's, so the request counts as refused. */
  #refuseAfterFault(c: Context, fault: unknown): RequestHandler {
    this.#profiler.report(fault)
    return (next) => runUnrecorded(c, next, false)
  }

  #admit(c: Context, senderId: string | undefined): RequestHandler {
    const mount = this.#mounts.find(c)
    const live = this.#live.attach(c, `${mount.path}/ws`) ? this.#live : undefined
    if (!this.#announced) this.#announce(c, mount)
    const path = ownRoutePath(c, mount)
    const preflight = this.#guard.frontEnds.preflight(c, path !== undefined)
    if (preflight) return async () => (c.res = preflight)
    if (path === undefined) {
      return this.#matches(c)
        ? this.#profile(c, mount, senderId)
        : (next) => runUnrecorded(c, next, true)
    }
    if (!this.#guard.admitsOrigin(c)) return (next) => runUnrecorded(c, next, false)
    this.#guard.frontEnds.noteAnnounced(c)
    const request = { outer: c, mount, path, live }
    return () => outsideRecording(() => this.#serveOwnRoute(request))
  }

  async #serveOwnRoute(request: OwnRouteRequest): Promise<void> {
    const { outer, path } = request
    if (!(await request.live?.isAvailable())) request.live = undefined
    // Not among the routes, whose middleware would copy the response: an upgrade cannot be copied.
    const opened = path === LIVE_PATHS[this.#live.kind] ? request.live?.answer?.(outer) : undefined
    if (opened) outer.res = undefined
    this.#routes ??= createRoutes(this.#profiler)
    const response = opened ?? (await this.#routes.fetch(outer.req.raw, request))
    this.#guard.frontEnds.share(outer, response)
    outer.res = response
  }

  #profile(c: Context, mount: Mount, senderId: string | undefined): RequestHandler {
    const { options, log } = this.#profiler
    // What the app fetches from itself is no page, even if it passes a browser's headers on.
    const request = new RecordedRequest(c, !senderId && isNavigation(c))
    request.parentId = senderId ?? this.#redirects.claim(c, request.url)
    const recorder = new RequestRecorder(this.#profiler, request)
    const logFailure = (profile: Profile): void => {
      const toolUrl = (): string => new URL(c.req.url).origin + mount.publicPath
      const line = mount.reachable && failureLine(request, recorder.recording, profile, toolUrl)
      if (line) log.request(line)
    }
    // Not written in place: V8 would take that for a method, and keep the request in its old space.
    request.afterCollect = logFailure
    const edit: ReplyEditor = (reply, whole) => {
      const { location, 'timing-allow-origin': timingOrigins } = reply.headers
      const forFrontEnd = this.#guard.frontEnds.replyHeaders(c, timingOrigins)
      if (forFrontEnd) request.overrideHeaders(reply.headers, forFrontEnd)
      // A replay does not follow its redirect, so the next request for the target is someone else's.
      if (location && reply.status >= 300 && reply.status < 400 && !request.replayOf) {
        this.#redirects.remember(c, `${location}`, recorder.recording.id, mount.prefix)
      }
      if (!request.navigation || !options.inject || !mount.reachable) return
      const page = { c, base: mount.publicPath, log }
      injectToolbar(reply, whole, page)
      if (!`${reply.headers['content-type']}`.includes('text/html')) return
      // A middleware further out may yet set a policy, and the developer should hear of that too.
      request.outgoing?.onClose(() =>
        contain(CORE, () => checkPolicies(headersOf(c.res), [], page), recorder.recording),
      )
    }
    return (next) => recorder.run(next, edit)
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
    const advice = versionAdvice(honoVersion())
    if (advice) log.warn(advice)
    if (mount.reachable) log.info(`Profiler at ${new URL(c.req.url).origin}${mount.publicPath}`)
    else
      log.warn(
        'It is mounted on one exact path, so its own routes cannot be reached. End the path with /*.',
      )
  }
}
