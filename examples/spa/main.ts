// Starts the API and Vite in one process. In a project of your own, each has its own command.
import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { serve } from '@hono/node-server'
import { createServer, mergeConfig } from 'vite'
import { app } from './api/app.ts'

const host = '127.0.0.1'
const api = serve({ fetch: app.fetch, hostname: host, port: Number(process.env.API_PORT ?? 3000) })
await once(api, 'listening')
process.env.API_URL = `http://${host}:${(api.address() as AddressInfo).port}`

const { default: config } = await import('./vite.config.ts')
const vite = await createServer(
  mergeConfig(config, {
    configFile: false,
    root: fileURLToPath(new URL('web', import.meta.url)),
    cacheDir: '../.vite',
    server: { host, port: Number(process.env.PORT ?? 5173) },
  }),
)
await vite.listen()
console.log(`The example is at ${vite.resolvedUrls?.local[0]?.replace(/\/$/, '')}`)
