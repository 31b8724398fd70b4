import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { connect as connectHttp2, createServer as createHttp2Server } from 'node:http2'
import { promisify } from 'node:util'
import { upgradeWebSocket } from '@hono/node-server'
import { createNodeWebSocket } from '@hono/node-ws'
import { expect, onTestFinished, test } from 'vitest'
import WebSocket, { WebSocketServer } from 'ws'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const withHome = (app) => app.get('*', (c) => c.text('home'))
const echo = () => ({ onMessage: (event, socket) => socket.send(`echo ${event.data}`) })

async function open(site, path, options?) {
  const socket = new WebSocket(site.url + path, options)
  onTestFinished(() => socket.terminate())
  await once(socket, 'open')
  return socket
}

async function openFeed(site) {
  await site.fetch('/_lantern/api/settings')
  const socket = await open(site, '/_lantern/ws', { origin: site.url })
  const messages = []
  socket.on('message', (data) => messages.push(JSON.parse(data)))
  return { socket, messages }
}

async function expectLive(site, { messages }) {
  const id = (await site.fetch('/live')).headers.get('x-lantern-profile')
  await expect
    .poll(() => messages.filter((message) => message.id === id && !message.summary.pending))
    .toMatchObject([{ type: 'profile', summary: { url: '/live', status: 200 } }])
}

test.each(
  Object.entries({
    '@hono/node-ws': async (app) => {
      const adapter = createNodeWebSocket({ app })
      const site = await serveApp(withHome(app.get('/chat', adapter.upgradeWebSocket(echo))))
      adapter.injectWebSocket(site.server)
      return site
    },
    "node-server's": (app) =>
      serveApp(withHome(app.get('/chat', upgradeWebSocket(echo))), {
        websocket: { server: new WebSocketServer({ noServer: true }) },
      }),
    'plain ws': async (app) => {
      const site = await serveApp(withHome(app))
      new WebSocketServer({ server: site.server }).on('connection', (socket) =>
        socket.on('message', (data) => socket.send(`echo ${data}`)),
      )
      return site
    },
  }),
)('%s websockets work beside ours', async (_, serve) => {
  const site = await serve(lanternApp())
  const feed = await openFeed(site)
  const chat = await open(site, '/chat')
  chat.send('hi')
  expect(`${(await once(chat, 'message'))[0]}`).toBe('echo hi')
  await expectLive(site, feed)
  chat.terminate()
})

test('with no upgrade listener the socket works both ways, and h2c is still an ordinary request', async () => {
  const site = await serveApp(withHome(lanternApp()))
  const feed = await openFeed(site)
  feed.socket.ping()
  await once(feed.socket, 'pong')
  await expectLive(site, feed)
  const reply = await site.raw('/', { headers: { connection: 'upgrade', upgrade: 'h2c' } })
  expect(reply).toMatchObject({ status: 200, text: 'home' })
  expect(site.server.listenerCount('upgrade')).toBe(0)
})

test('a reloaded Lantern takes the socket over, with no second hook', async () => {
  let app = withHome(lanternApp())
  const site = await serveApp({ fetch: (...args) => app.fetch(...args) })
  const old = await openFeed(site)
  const { emit } = site.server
  app = withHome(lanternApp())
  const closed = once(old.socket, 'close')
  const feed = await openFeed(site)
  await closed
  await expectLive(site, feed)
  expect(site.server.emit).toBe(emit)
})

test('oversized input closes the socket', async () => {
  const { socket } = await openFeed(await serveApp(lanternApp()))
  socket.send(Buffer.alloc(2000))
  expect((await once(socket, 'close'))[0]).toBe(1009)
})

test('a reader that stalls is dropped, and others go on', async () => {
  const site = await serveApp(withHome(lanternApp()))
  const sockets = []
  site.server.on('connection', (socket) => sockets.push(socket))
  const [stalled, healthy] = [await openFeed(site), await openFeed(site)]
  const serverSide = sockets.find(
    ({ remotePort }) => remotePort === stalled.socket._socket.localPort,
  )
  stalled.socket.pause()
  for (let sent = 0; sent < 3000 && !serverSide.destroyed; sent++)
    await (await site.fetch(`/${'x'.repeat(14_000)}`)).text()
  expect(serverSide.destroyed).toBe(true)
  await expectLive(site, healthy)
})

test('over HTTP/2 requests are profiled, and the browser is told to poll', async () => {
  const site = await serveApp(withHome(lanternApp()), { createServer: createHttp2Server })
  const session = connectHttp2(site.url)
  const get = async (path) => (await session.request({ ':path': path }).toArray()).join('')
  try {
    const { socket, cursor } = JSON.parse(await get('/_lantern/api/settings'))
    expect([socket, await get('/a')]).toEqual([false, 'home'])
    const latest = async () =>
      JSON.parse(await get(`/_lantern/api/changes?cursor=${cursor}`)).changes.at(-1)
    await expect.poll(latest).toMatchObject({ summary: { url: '/a', status: 200, pending: false } })
  } finally {
    session.destroy()
  }
})

test('an open socket holds up neither server.close() nor the process', async () => {
  const script = `
    import { once } from 'node:events'
    import { serve } from '@hono/node-server'
    import { Hono } from 'hono'
    import { defineCollector, lantern } from 'hono-lantern'
    import WebSocket from 'ws'
    const stuck = defineCollector({ name: 'stuck', collect: () => new Promise(() => {}) })
    const app = new Hono().use(lantern({ collectors: { stuck } }))
    const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' })
    await once(server, 'listening')
    const url = 'http://127.0.0.1:' + server.address().port
    await (await fetch(url)).text()
    await once(new WebSocket(url + '/_lantern/ws'), 'open')
    server.close(() => console.log('closed'))`
  const args = ['--import', 'tsx', '--input-type=module', '-e', script]
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 45_000 })
  expect(stdout).toContain('closed')
})
