import type { Hono, MiddlewareHandler } from 'hono'
import { findTargetHandler } from 'hono/utils/handler'
import { STEPS_ASIDE, stepAside } from '../hono/step-aside.ts'
import { RecordedRequest } from '../http/request/recorded-request.ts'
import { RequestRecorder } from '../http/request-recorder.ts'
import { GIVEN_OPTIONS, withDefaults } from '../lantern.ts'
import type { ProfilerOptions } from '../options/resolve.ts'
import type { Profile } from '../profiler/profile.ts'
import { Profiler } from '../profiler/profiler.ts'
import { memoryStore } from '../stores/memory.ts'

/** Any Hono app, whatever its bindings and routes. */
type App = Pick<Hono, 'routes' | 'router'> & {
  request(
    input: Request | string | URL,
    init?: RequestInit,
    env?: never,
  ): Response | Promise<Response>
}

export interface Profiled {
  /** Its body is still unread. */
  response: Response
  profile: Profile
}

const profilers = new WeakMap<App, Profiler>()

/** Uses the options of the app's own `lantern()`, if it has one, even though that is disabled. */
function profilerFor(app: App): Profiler {
  let profiler = profilers.get(app)
  if (!profiler) {
    const given = app.routes
      .map(
        ({ handler }) =>
          (findTargetHandler(handler) as { [GIVEN_OPTIONS]?: ProfilerOptions })[GIVEN_OPTIONS],
      )
      .find(Boolean)
    profiler = new Profiler(withDefaults({ ...given, store: memoryStore() }))
    profilers.set(app, profiler)
  }
  return profiler
}

/**
 * Runs `dispatch` with `handler` as the app's first middleware. Hono matches a request before
 * `request()` returns, so the router is swapped for that one call only.
 */
function withFirstMiddleware<T>(app: App, handler: MiddlewareHandler, dispatch: () => T): T {
  const { router } = app
  const first = [[handler, { basePath: '/', path: '/*', method: 'ALL', handler }], {}]
  const match = (method: string, path: string): unknown => {
    app.router = router
    const [matched, ...rest] = router.match(method, path)
    return [[first, ...matched], ...rest]
  }
  app.router = { match } as typeof router
  try {
    return dispatch()
  } finally {
    app.router = router
  }
}

/**
 * Sends one request to the app, in process, and gives the response with its profile. It works under
 * any `NODE_ENV`, whether or not the app mounts Lantern. It waits for the end of the body.
 * @example
 * const { response, profile: albums } = await profile(app, '/albums')
 * expect(albums).toHaveNoNPlusOne()
 */
export async function profile(
  app: App,
  input: Request | string | URL,
  init?: RequestInit,
  env?: object,
): Promise<Profiled> {
  if (typeof app?.request !== 'function' || !app.router) {
    throw new TypeError('profile() takes a Hono app first, as in profile(app, "/albums").')
  }
  const profiler = profilerFor(app)
  let run: RequestRecorder | undefined
  const lantern: MiddlewareHandler = (c, next) => {
    run = new RequestRecorder(profiler, new RecordedRequest(c, false))
    const proceed = (): Promise<void> => {
      stepAside(c)
      return next()
    }
    return run.run(proceed, () => {})
  }
  Object.assign(lantern, { [STEPS_ASIDE]: true })
  const response = await withFirstMiddleware(app, lantern, () =>
    app.request(input, init, env as never),
  )
  // A body that fails is part of what is tested: the profile says so, and the response still throws.
  await response
    .clone()
    .arrayBuffer()
    .catch(() => {})
  const recorded = run && (await profiler.history.get(run.recording.id))
  if (!recorded || recorded.pending)
    throw new Error('The request did not finish, so it has no profile.')
  return { response, profile: structuredClone(recorded) }
}
