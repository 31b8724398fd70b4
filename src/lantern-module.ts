import type { Hono } from 'hono'
import type { Result, Router } from 'hono/router'
import type { H, RouterRoute } from 'hono/types'
import { lantern, withDefaults } from './lantern.ts'
import type { Module } from './mvc/module.ts'
import type { ProfilerOptions } from './options/resolve.ts'
import type { LanternMiddleware } from './server/middleware.ts'
import { markAsFirst } from './server/mount/late-mount.ts'

declare module './mvc/config/types.ts' {
  interface ApplicationConfig {
    /** The options of `lantern()`, which `lanternModule()` mounts. */
    lantern?: ProfilerOptions | false
  }
}

export interface LanternModule extends Module {
  /** As the middleware's `close()`. A process can exit without it. */
  close(): Promise<void>
}

/**
 * Mounts the toolbar in an MVC application, with the merged `lantern` key as its options.
 * @example
 * const { app } = await createApplication({ modules: [lanternModule(), shop] })
 */
export function lanternModule(): LanternModule {
  const mounted: LanternMiddleware[] = []
  return {
    name: 'lantern',
    onBootstrap({ app, config }) {
      const given = config.lantern === false ? { enabled: false } : config.lantern
      const options = { config, ...given }
      const middleware = lantern(options as Parameters<typeof lantern>[0])
      mounted.push(middleware)
      app.use(middleware)
      if (app.routes.length > 1 && withDefaults(options).enabled) moveToFront(app as Hono)
    },
    async close() {
      await Promise.all(mounted.splice(0).map((middleware) => middleware.close()))
    },
  }
}

/**
 * Hono runs handlers in the order they were added, and the app had some before ours. A router's
 * entries cannot be reordered, so this wraps the router and moves ours to the front of each match.
 */
function moveToFront(app: Hono): void {
  type Entry = [H, RouterRoute]
  const own = app.routes.pop() as RouterRoute
  app.routes.unshift(own)
  markAsFirst(own)
  const inner: Router<Entry> = app.router
  app.router = {
    get name() {
      return inner.name
    },
    add: (method, path, entry) => inner.add(method, path, entry),
    match(method, path) {
      const result = inner.match(method, path)
      const [found, ...rest] = result
      const at = found.findIndex(([[, route]]) => route === own)
      return at > 0 ? ([[found[at], ...found.toSpliced(at, 1)], ...rest] as Result<Entry>) : result
    },
  }
}
