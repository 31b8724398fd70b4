import { setTimeout as sleep } from 'node:timers/promises'
import { defineCollector, memoryStore } from 'hono-lantern'
import { expect, onTestFinished, test, vi } from 'vitest'
import { gate, lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const calc = defineCollector({
  name: 'calc',
  collect: (c) => c.req.path.length,
  facts: (length) => ({ long: length > 8 }),
  actions: {
    add: (input, { c, profile }) => ({
      sum: input.n + profile.collectors.calc,
      verb: c.req.method,
      token: 'x',
    }),
    fail: () => Promise.reject(new Error('cannot')),
  },
})

async function shop(options = {}) {
  const app = lanternApp({ collectors: { calc }, ...options })
    .get('/albums/:id', (c) => c.text('album'))
    .get('/slow', (c) => sleep(1100).then(() => c.text('slow')))
    .post('/albums', (c) => c.redirect('/albums/1?new', 303))
  const site = await serveApp(app)
  const get = async (path) => (await site.fetch(`/_lantern/api/${path}`)).json()
  const post = (path, body) =>
    site.fetch(`/_lantern/api/${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    })
  const urls = async (query = '') => (await get(`profiles?${query}`)).profiles.map(({ url }) => url)
  return { ...site, get, post, urls }
}

test('the list is newest first, with filters and paging', async () => {
  const site = await shop()
  for (const path of ['/albums/1', '/slow', '/nowhere']) await site.profile(path)
  await site.profile('/albums', { method: 'POST' })
  expect(await site.urls()).toEqual(['/albums', '/nowhere', '/slow', '/albums/1'])
  expect(await site.urls('method=post')).toEqual(['/albums'])
  expect(await site.urls('status=4xx')).toEqual(['/nowhere'])
  expect(await site.urls('status=200&path=:ID')).toEqual(['/albums/1'])
  expect(await site.urls('slow=1000')).toEqual(['/slow'])
  expect(await site.urls('fact=long')).toEqual(['/albums/1'])
  expect(await site.urls('kind=job')).toEqual([])
  expect(await site.get('profiles?limit=1&offset=1')).toMatchObject({
    profiles: [{ url: '/nowhere' }],
    total: 4,
  })
  expect(await site.get('profiles?limit=many')).toEqual({
    error: '"limit" must be a number, zero or above.',
  })
})

test('a profile has the documented fields, and is 404 once it has expired', async () => {
  const site = await shop({ store: memoryStore({ maxProfiles: 1 }) })
  const profile = await site.profile('/albums/7?bad=%E0%A4%A')
  expect(profile).toMatchObject({
    version: 1,
    kind: 'http',
    parentId: null,
    method: 'GET',
    url: '/albums/7?bad=%E0%A4%A',
    route: '/albums/:id',
    status: 200,
    errors: [],
  })
  await site.profile('/albums/%E0%A4%A')
  expect((await site.fetch(`/_lantern/api/profiles/${profile.id}`)).status).toBe(404)
})

test('the page that a redirect led to links back to it, once', async () => {
  const site = await shop()
  const post = await site.profile('/albums', { method: 'POST' })
  expect(
    (await site.profile('/albums/1?new', { headers: { 'user-agent': 'another' } })).parentId,
  ).toBeNull()
  expect((await site.profile('/albums/1?new')).parentId).toBe(post.id)
  expect((await site.profile('/albums/1?new')).parentId).toBeNull()
})

test('a request that is still running is listed, and given, as pending', async () => {
  const { open, opened } = gate()
  const site = await serveApp(lanternApp().get('/', (c) => opened.then(() => c.text('done'))))
  const request = site.fetch('/?token=abc')
  const list = async () => (await (await site.fetch('/_lantern/api/profiles')).json()).profiles
  await expect
    .poll(list)
    .toMatchObject([{ url: '/?token=[masked]', route: '/', status: 0, pending: true }])
  const path = `/_lantern/api/profiles/${(await list())[0].id}`
  expect(await (await site.fetch(`${path}?wait=0`)).json()).toMatchObject({
    pending: true,
    collectors: {},
  })
  const waiting = site.fetch(path)
  open()
  await request
  expect(await (await waiting).json()).toMatchObject({ pending: false, status: 200 })
})

test('a pinned profile survives clear, and polling reports each change', async () => {
  const site = await shop()
  const { cursor } = await site.get('settings')
  const { id } = await site.profile('/albums/1')
  await site.profile('/albums/2')
  await site.post(`profiles/${id}/pin`, '{"pinned":true}')
  await site.post('clear', '{}')
  expect(await site.urls()).toEqual(['/albums/1'])
  const { changes, missed, cursor: next } = await site.get(`changes?cursor=${cursor}`)
  const finished = changes.filter(({ summary }) => !summary?.pending)
  expect(finished).toMatchObject([{ id }, {}, { id, summary: { pinned: true } }, { type: 'clear' }])
  expect(missed).toBe(false)
  expect(await site.get(`changes?cursor=${next}`)).toMatchObject({ changes: [], missed: false })
  expect(await site.get('changes?cursor=earlier-run.3')).toMatchObject({ missed: true })
})

test('an action gets its input, the context and the profile, and its result is masked', async () => {
  const site = await shop()
  const { id } = await site.profile('/albums/1')
  expect(await (await site.action(id, 'calc', 'add', { n: 1 })).json()).toEqual({
    result: { sum: 10, verb: 'POST', token: '[masked]' },
  })
  expect(await (await site.action(id, 'calc', 'fail')).json()).toEqual({ error: 'cannot' })
  expect((await site.action(id, 'calc', 'constructor')).status).toBe(404)
  expect((await site.fetch(`/_lantern/api/profiles/${id}/actions/calc/add`)).status).toBe(404)
  expect((await site.post(`profiles/${id}/actions/calc/add`, '{')).status).toBe(400)
})

test('oversized input is refused without waiting for the rest of it', async () => {
  const site = await shop()
  const declared = { 'content-type': 'application/json', 'content-length': `${2 ** 30}` }
  expect(
    (await site.raw('/_lantern/api/clear', { method: 'POST', headers: declared, body: '{' }))
      .status,
  ).toBe(413)
  const endless = new ReadableStream({
    start: (controller) => controller.enqueue(new Uint8Array(1_100_000)),
  })
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: endless,
    duplex: 'half',
  }
  expect((await site.fetch('/_lantern/api/clear', init)).status).toBe(413)
})

test('only built assets are served', async () => {
  const site = await shop()
  const { headers } = await site.raw('/_lantern/assets/toolbar')
  expect(headers['content-type']).toContain('javascript')
  expect(
    (await site.raw('/_lantern/assets/toolbar', { headers: { 'if-none-match': headers.etag } }))
      .status,
  ).toBe(304)
  for (const name of ['..%2F..%2Fpackage.json', 'constructor']) {
    expect((await site.raw(`/_lantern/assets/${name}`)).status).toBe(404)
  }
})

test("one line gives the profiler's address", async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  const site = await shop()
  await site.profile('/albums/1')
  expect(log.mock.calls).toEqual([[`[lantern] Profiler at ${site.url}/_lantern`]])
})

test('a store that fails does not hurt the app', async () => {
  const warnings = watchWarnings()
  const site = await shop({
    store: { ...memoryStore(), save: () => Promise.reject(new Error('full')) },
  })
  expect(await (await site.fetch('/albums/1')).text()).toBe('album')
  await expect.poll(warnings).toEqual([expect.stringContaining('full')])
})
