import {
  aiCollector,
  authCollector,
  cacheCollector,
  configCollector,
  cpuCollector,
  dbCollector,
  errorsCollector,
  eventsCollector,
  httpCollector,
  logsCollector,
  mailCollector,
  memoryCollector,
  requestCollector,
  servicesCollector,
  sessionCollector,
  timeCollector,
  validationCollector,
} from '../collectors/index.ts'
import { websocketCollector } from '../collectors/websocket/index.ts'
import type { AnyCollector } from './authoring/collector.ts'
import { explainEnvironment } from './options/environment.ts'
import {
  type CollectorSettings,
  type ProfilerOptions,
  type ResolvedOptions,
  resolveOptions,
} from './options/resolve.ts'
import { runtime } from './runtime/index.ts'
import { createMiddleware, type LanternMiddleware } from './server/middleware.ts'
import { watchMountOrder } from './server/mount/late-mount.ts'
import type { Snapshot } from './snapshot/types.ts'
import { cacheStore } from './stores/cache/index.ts'
import { fileStore, memoryStore } from './stores/index.ts'

/** In the order of their entries. */
function defaultCollectors(config: object | undefined) {
  return {
    request: requestCollector(),
    websocket: websocketCollector(),
    time: timeCollector(),
    memory: memoryCollector(),
    config: configCollector({ config }),
    db: dbCollector(),
    cache: cacheCollector(),
    auth: authCollector(),
    session: sessionCollector(),
    services: servicesCollector(),
    events: eventsCollector(),
    errors: errorsCollector(),
    logs: logsCollector(),
    http: httpCollector(),
    ai: aiCollector(),
    mail: mailCollector(),
    validation: validationCollector(),
    cpu: cpuCollector(),
  } satisfies Record<string, AnyCollector>
}

type StoredData<Collectors> = {
  [Name in keyof Collectors]: Collectors[Name] extends { collect(...args: never[]): infer Data }
    ? Snapshot<Awaited<Data>>
    : never
}

export type LanternOptions<Collectors extends CollectorSettings = Record<never, never>> =
  ProfilerOptions<
    Collectors & CollectorSettings,
    StoredData<Omit<ReturnType<typeof defaultCollectors>, keyof Collectors> & Collectors>
  >

/** Where `hono-lantern/testing` finds the options of an app's own, usually disabled, middleware. */
export const GIVEN_OPTIONS: unique symbol = Symbol.for('hono-lantern.options')

export function withDefaults(options: ProfilerOptions): ResolvedOptions {
  return resolveOptions(options, {
    collectors: () => Object.values(defaultCollectors(options.config)),
    store: { file: fileStore, memory: memoryStore, cache: cacheStore }[runtime.defaultStore],
  })
}

/**
 * The debug toolbar and profiler. Mount it first, so that it sees all that a request does.
 * Outside development it is a pass-through.
 * @example
 * const app = new Hono()
 * app.use(lantern())
 */
export function lantern<Collectors extends CollectorSettings = Record<never, never>>(
  options: LanternOptions<Collectors> = {},
): LanternMiddleware {
  const resolved = withDefaults(options as ProfilerOptions)
  const middleware = createMiddleware(resolved)
  if (options.enabled === undefined) explainEnvironment()
  const closeProfiler = middleware.close
  let unwatch = resolved.enabled ? watchMountOrder(middleware) : undefined
  return Object.assign(middleware, {
    [GIVEN_OPTIONS]: options,
    close(): Promise<void> {
      unwatch?.()
      unwatch = undefined
      return closeProfiler()
    },
  })
}
