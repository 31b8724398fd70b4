import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { serve } from '@hono/node-server'
import type { Hono } from 'hono'

const DEFAULT_PORT = 3000
const LOOPBACK = '127.0.0.1'

/** Serves the app to this machine only, and gives its address. */
export async function listen(app: Hono, port: string | undefined): Promise<string> {
  if (!port) return listenOn(app, DEFAULT_PORT).catch(() => listenOn(app, 0))
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new Error(`PORT is "${port}". Give a number up to 65535, or 0 for any free port.`)
  }
  return listenOn(app, Number(port)).catch((cause) => {
    throw new Error(`Port ${port} cannot be used (${cause.code}). Give another PORT.`, { cause })
  })
}

async function listenOn(app: Hono, port: number): Promise<string> {
  const server = serve({ fetch: app.fetch, hostname: LOOPBACK, port })
  await once(server, 'listening')
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`
}
