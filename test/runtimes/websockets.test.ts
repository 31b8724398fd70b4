import { once } from 'node:events'
import { fileStore } from 'hono-lantern'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { findRuntime } from '../../scripts/runtimes.js'
import { list as listCommand } from '../../src/cli/commands/list.ts'
import { findStoreFolder } from '../../src/cli/file-history.ts'
import { markdownReport } from '../../src/report/markdown/report.ts'
import { groupRequests } from '../../src/report/request-groups.ts'
import { routeStats } from '../../src/report/route-stats.ts'
import { useProject } from './project.ts'
import { startServer, useServer } from './server.ts'

const project = useProject(['@hono/node-server', '@hono/node-ws', 'tsx'])
const node = [process.execPath, '--import', 'tsx', 'socket-server.ts']
const COMMANDS = {
  'node-ws': node,
  'node-server': node,
  bun: [findRuntime('bun'), 'socket-server.ts'],
  deno: [findRuntime('deno'), 'run', '-A', 'socket-server.ts'],
}
const site = (name) => project.site('socket-app.ts', name)
const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 25 })

async function connect(server, path = '/rooms/blue') {
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}${path}`)
  onTestFinished(() => socket.terminate())
  const replies = []
  socket.on('message', (data, isBinary) => replies.push(isBinary ? [...data] : `${data}`))
  await once(socket, 'open')
  return {
    socket,
    replies,
    send: (type, fields) => socket.send(JSON.stringify({ type, ...fields })),
    replied: (count) => eventually(() => expect(replies.length).toBe(count)),
  }
}

describe.each(Object.entries(COMMANDS))('through %s', (ADAPTER, command) => {
  const server = useServer(project, command, { ADAPTER })
  const isNode = command === node
  const json = async (path, init?) => (await server.fetch(path, init)).json()
  const list = async (query = '') =>
    (await json(`/_lantern/api/profiles?limit=1000&${query}`)).profiles
  const load = ({ id }) => json(`/_lantern/api/profiles/${id}`)
  const clear = () =>
    server.fetch('/_lantern/api/clear', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{}',
    })
  const messages = (count) =>
    eventually(async () => {
      const found = (await list('kind=message')).filter(({ pending }) => !pending)
      expect(found).toHaveLength(count)
      return Promise.all(found.map(load))
    })
  const connectionOf = ({ parentId }, totals) =>
    eventually(async () => {
      const profile = await load({ id: parentId })
      expect(profile.collectors.websocket.connection).toMatchObject(totals)
      return profile
    })
  const logsOf = ({ collectors }) => collectors.logs.lines.map(({ message }) => message)
  beforeEach(clear)

  test('20 messages that run at once each get their own work, and the upgrade none of it', async () => {
    const clients = [await connect(server), await connect(server, '/direct')]
    for (let n = 0; n < 20; n++) clients[n % 2].send('work', { n, of: 20 })
    const profiles = await messages(20)
    for (const profile of profiles) {
      const { db, websocket } = profile.collectors
      const { n } = JSON.parse(websocket.received.text)
      const [url, route] = n % 2 ? ['/direct', '/direct'] : ['/rooms/blue', '/rooms/:room']
      expect(profile).toMatchObject({ method: 'WS', url, route, operation: 'work', status: 200 })
      expect(profile.errors).toEqual([])
      expect(db.queries).toMatchObject([{ params: [n], site: site('query') }])
      expect(logsOf(profile)).toEqual([`working on ${n}`])
      expect(websocket.sent).toMatchObject([{ text: `done ${n}`, site: site('reply') }])
      expect(profile.durationMs).toBeGreaterThanOrEqual(websocket.sent[0].atMs)
    }
    for (const { socket } of clients) socket.close(4000, 'bye')
    const closed = { code: 4000, reason: 'bye' }
    const totals = { received: 10, recorded: 10, omitted: 0, sent: 11, closed }
    const upgrade = await connectionOf(profiles[0], totals)
    expect(upgrade).toMatchObject({ kind: 'http', status: 101, facts: { messages: 10 } })
    expect(upgrade.collectors.db.count).toBe(0)
    expect(logsOf(upgrade)).toEqual(['opened', 'closed'])
    expect(upgrade.collectors.websocket.sent).toMatchObject([{ text: 'welcome' }])

    const summaries = await list()
    const rows = groupRequests(summaries, {})
    const at = rows.findIndex(({ summary }) => summary.id === upgrade.id)
    const below = rows
      .slice(at + 1, at + 11)
      .map(({ summary, nested }) => [summary.parentId, nested])
    expect(below).toEqual(Array(10).fill([upgrade.id, true]))
    expect(routeStats(summaries)).toContainEqual(
      expect.objectContaining({ route: 'WS /rooms/:room work', count: 10, queries: 1 }),
    )
    expect(upgrade.collectors.jobs).toBe('ran')
    expect(profiles[0].collectors).not.toHaveProperty('jobs')
  })

  test('an error is recorded, and the app hears of it as it does without Lantern', async () => {
    // On Deno a handler that throws at once ends the process.
    const types = ['reject', 'adopt', ...(ADAPTER === 'deno' ? [] : ['throw'])]
    if (ADAPTER !== 'deno') types.push('handled')
    const expected = ADAPTER === 'bun' ? types.length + 2 : types.length + 1
    async function provoke(target) {
      const client = await connect(target)
      for (const type of types) client.send(type)
      ;(await connect(target, '/async')).send('reject')
      const heard = []
      await eventually(async () => {
        heard.push(...(await (await target.fetch('/heard')).json()))
        expect(heard).toHaveLength(expected)
      })
      return heard.sort()
    }
    const plain = await startServer(project, command, { ADAPTER, LANTERN: 'off' })
    expect(await provoke(server)).toEqual(await provoke(plain))
    const profiles = await messages(types.length + 1)
    for (const { url, status, operation, findings, collectors } of profiles) {
      const line = site(operation === 'throw' ? 'throw' : 'reject')
      expect(status).toBe(500)
      expect(findings).toMatchObject([{ type: 'error', site: line }])
      expect(collectors.errors.count).toBe(1)
      if (ADAPTER === 'bun' && url !== '/async')
        expect(collectors.websocket.sent).toMatchObject([{ text: 'sorry' }])
    }
    const upgrade = await connectionOf(
      profiles.find(({ url }) => url !== '/async'),
      { failed: types.length },
    )
    expect(upgrade.collectors.errors.count).toBe(0)
  })

  test('secrets are masked, also those of the upgrade and of an earlier message', async () => {
    const client = await connect(server, '/rooms/red?token=from-the-url-1234')
    client.send('login', { password: 'from-a-message-5678' })
    client.send('say', { text: 'from-the-url-1234 and from-a-message-5678' })
    await client.replied(3)
    expect(client.replies[2]).toBe('from-the-url-1234 and from-a-message-5678')
    const profiles = await messages(2)
    const upgrade = await connectionOf(profiles[0], { received: 2 })
    expect(JSON.stringify([profiles, upgrade])).toContain('saying ')
    expect(JSON.stringify([profiles, upgrade])).not.toMatch(/from-the-url|from-a-message/)
  })

  test('a long message is cut, and a binary one is described', async () => {
    const client = await connect(server)
    client.send('say', { text: 'é'.repeat(100_000) })
    client.socket.send(new Uint8Array(5))
    await client.replied(3)
    expect(client.replies.slice(1)).toEqual(['é'.repeat(100_000), [0, 0, 0]])
    const [binary, long] = (await messages(2))
      .map(({ collectors }) => collectors.websocket)
      .sort((a, b) => a.received.size - b.received.size)
    expect(binary).toMatchObject({ received: { size: 5, text: null }, sent: [{ size: 3 }] })
    expect(long.received).toMatchObject({ size: 200_024, truncated: true })
    expect(long.received.text).toHaveLength(65_536)
    expect(long.sent).toMatchObject([{ size: 200_000, text: 'é'.repeat(4096), truncated: true }])
  })

  test('what goes to another socket is listed with the message that sent it', async () => {
    const [listener, speaker] = [await connect(server, '/direct'), await connect(server)]
    listener.send('join')
    const [joined] = await messages(1)
    speaker.send('shout', { text: 'hey' })
    const shout = (await messages(2)).find(({ operation }) => operation === 'shout')
    expect(shout.collectors.websocket.sent).toMatchObject([
      { text: 'hey', connection: joined.parentId },
    ])
    await connectionOf(joined, { sent: 3 })
    if (ADAPTER !== 'bun') return
    speaker.send('publish', { text: 'news' })
    const published = (await messages(3)).find(({ operation }) => operation === 'publish')
    expect(published.collectors.websocket.sent).toMatchObject([{ text: 'news', topic: 'room' }])
  })

  test('a chatty socket is capped and counted, and leaves room for other types', async () => {
    const client = await connect(server)
    for (let n = 0; n < 2000; n++) client.send('tick')
    client.send('save')
    await client.replied(2002)
    const profiles = await messages(51)
    expect(profiles.filter(({ operation }) => operation === 'save')).toHaveLength(1)
    for (const { operation, collectors } of profiles) {
      expect(collectors.db.count).toBe(operation === 'tick' ? 1 : 0)
      expect(collectors.websocket.sentCount).toBe(1)
    }
    const totals = { received: 2001, recorded: 51, omitted: 1950, sent: 2002, closed: null }
    const upgrade = await connectionOf(profiles[0], totals)
    expect(upgrade.collectors.db.count).toBe(0)
    expect(upgrade.collectors.websocket.sentCount).toBe(1)
    await clear()
    client.send('tick')
    await messages(1)
  })

  test('errors outlive the cap, within a cap of their own', async () => {
    const client = await connect(server)
    for (let n = 0; n < 60; n++) client.send('tick')
    const first = ADAPTER === 'deno' ? 'reject' : 'throw'
    client.send('tick', { fail: first })
    for (let n = 0; n < 14; n++) client.send('tick', { fail: 'reject' })
    const failed = (await messages(60)).filter(({ status }) => status === 500)
    expect(failed).toHaveLength(10)
    for (const { collectors, findings } of failed) {
      const { received, errorOnly } = collectors.websocket
      expect(errorOnly).toBe(true)
      expect(findings).toMatchObject([{ site: site(JSON.parse(received.text).fail) }])
    }
    const upgrade = await connectionOf(failed[0], { failed: 15, recorded: 60, omitted: 15 })
    expect(upgrade.findings.filter(({ collector }) => collector === 'websocket')).toMatchObject([
      { level: 'error', title: '15 of 75 messages failed' },
      { level: 'warn', title: expect.stringContaining('Recording stopped') },
    ])
    // The app heard of each, as it does without Lantern.
    expect((await json('/heard')).length).toBeGreaterThanOrEqual(15)
  })

  test('neither a stranger’s socket nor Lantern’s own is recorded', async () => {
    if (ADAPTER !== 'bun') (await connect(server, '/_lantern/ws')).send('say')
    const stranger = await connect(server, '/rooms/private?stranger=1')
    stranger.send('say', { text: 'private' })
    await stranger.replied(2)
    const client = await connect(server)
    client.send('hello')
    await messages(1)
    expect(JSON.stringify(await list())).not.toMatch(/private|_lantern/)
  })

  test('frozen handlers work, and the profile says if it could not see their outcome', async () => {
    const client = await connect(server, '/frozen')
    client.send('tick')
    const [{ collectors }] = await messages(1)
    expect(collectors.db.count).toBe(1)
    expect(collectors.websocket.sent).toMatchObject([{ text: 'tock' }])
    expect(collectors.websocket.outcomeUnknown).toBe(isNode || undefined)
  })

  if (ADAPTER !== 'node-server') return

  test('show and list give the messages and their counts', async () => {
    const client = await connect(server)
    client.send('work', { n: 1, of: 1 })
    const [message] = await messages(1)
    client.socket.close()
    const upgrade = await connectionOf(message, { received: 1, sent: 2 })
    expect(markdownReport(upgrade, '/')).toContain('1 received, 0 of them not recorded; 2 sent')
    expect(markdownReport(message, '/')).toMatch(
      /## Websocket\n\n```\nReceived: {"type":"work","n":1,"of":1}\nSent at .*socket-app\.ts:\d+: done 1\n/,
    )
    const summary = (await list()).find(({ id }) => id === upgrade.id)
    const chatty = { ...summary, facts: { messages: 1200, omittedMessages: 1000 } }
    const { text } = await listCommand.run(
      {},
      {
        history: async () => ({ root: '/', get: (id) => load({ id }) }),
        summaries: async () => [summary, chatty],
      },
    )
    expect(text).toMatch(/, 1 message$/m)
    expect(text).toMatch(/, 1,200 messages \(1,000 not recorded\)$/m)
  })

  test('many sockets together leave the history its requests', async () => {
    const { id, collectors } = await server.profile('/hello')
    expect(collectors).not.toHaveProperty('websocket')
    const clients = await Promise.all(
      Array.from({ length: 30 }, () => connect(server, '/rooms/crowd')),
    )
    for (const client of clients) for (let n = 0; n < 40; n++) client.send('tick')
    for (const client of clients) await client.replied(41)
    for (const { socket } of clients) socket.close()
    await eventually(async () => {
      const all = await list('path=crowd')
      const sum = (fact) => all.reduce((total, { facts }) => total + (facts[fact] ?? 0), 0)
      const recorded = all.filter(({ kind }) => kind === 'message').length
      expect(await load({ id })).toMatchObject({ url: '/hello' })
      expect(recorded).toBeGreaterThanOrEqual(200)
      expect(recorded).toBeLessThan(250)
      expect([sum('messages'), sum('omittedMessages')]).toEqual([1200, 1200 - recorded])
    })
  })

  test('a rejection still ends the process, and its profile is there afterwards', async () => {
    const own = await startServer(project, command, { ADAPTER, CRASH: '1' })
    ;(await connect(own, '/async')).send('reject')
    expect(await own.exited).toBe(1)
    const store = fileStore({ dir: findStoreFolder(project.folder) })
    onTestFinished(() => store.close())
    expect(await store.list()).toMatchObject([
      { kind: 'message', status: 500, facts: { errors: 1 } },
      { kind: 'http', status: 101 },
    ])
  })
})
