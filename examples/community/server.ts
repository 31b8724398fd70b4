import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { type ServerType, serve } from '@hono/node-server'
import type { Hono } from 'hono'
import { WebSocketServer } from 'ws'

const DEFAULT_PORT = 3000
const LOOPBACK = '127.0.0.1'
const MAX_MESSAGE_BYTES = 4096

interface Listening {
  server: ServerType
  url: string
}

/** Serves the app to this machine only. */
export async function listen(app: Hono, port: string | undefined): Promise<Listening> {
  if (!port) return listenOn(app, DEFAULT_PORT).catch(() => listenOn(app, 0))
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new Error(`PORT is "${port}". Give a number up to 65535, or 0 for any free port.`)
  }
  return listenOn(app, Number(port)).catch((cause) => {
    throw new Error(`Port ${port} cannot be used (${cause.code}). Give another PORT.`, { cause })
  })
}

async function listenOn(app: Hono, port: number): Promise<Listening> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES })
  const server = serve({
    fetch: app.fetch,
    hostname: LOOPBACK,
    port,
    websocket: { server: sockets },
  })
  await once(server, 'listening')
  return { server, url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}` }
}
