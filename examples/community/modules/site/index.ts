import { fileURLToPath } from 'node:url'
import { serveStatic } from '@hono/node-server/serve-static'
import { csrf } from 'hono/csrf'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { defineCollector } from 'hono-lantern'
import { defineModule } from 'hono-lantern/mvc'
import { errorPage, layout } from './layout.tsx'
import { limitBody } from './limit-body.ts'

declare module 'hono-lantern/mvc' {
  interface ApplicationConfig {
    navigation?: { label: string; route: string }[]
    /** In bytes, by the name of a route, for those that take more than a small form. */
    bodyLimits?: Record<string, number>
  }
}

/** Its entry is turned off in config/local.json. */
const uptime = defineCollector({
  name: 'uptime',
  collect: () => ({ seconds: Math.round(process.uptime()) }),
  entry: ({ seconds }) => ({ label: 'Uptime', value: seconds, unit: 's' }),
})

export const site = defineModule({
  name: 'site',
  config: {
    views: { layout, error: errorPage },
    lantern: { collectors: { uptime } },
  },
  onBootstrap({ app, events }) {
    app.use(
      secureHeaders({
        referrerPolicy: 'same-origin',
        contentSecurityPolicy: { defaultSrc: ["'self'"], scriptSrc: ["'self'", NONCE] },
      }),
    )
    app.use(csrf())
    app.use('/assets/*', serveStatic({ root: fileURLToPath(new URL('.', import.meta.url)) }))
    events.on('dispatch', limitBody, 50)
  },
})
