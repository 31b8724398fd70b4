import { Hono } from 'hono'
import { describe, expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'
import { openPanel } from '../support/toolbar.ts'
import { REPLIES } from './fixtures/app.ts'
import { accessChecks } from './shared-access.ts'

/** A reply as the client gets it, less the date and the two headers that Lantern adds. */
export async function replyOf(server, path, init?) {
  const { status, headers, bytes } = await server.raw(path, init)
  const { date, 'server-timing': _timing, 'x-lantern-profile': _id, ...theirs } = headers
  return { status, headers: theirs, body: bytes.toString('latin1') }
}

/**
 * What holds on every runtime. `server` serves fixtures/app.ts with `lantern()`, and `plain` without
 * it; each is a `clientOf` its port by the time that a test runs.
 * - `transport` is how the toolbar gets its updates: `socket` or `events`.
 * - `lines: false` is for a runtime that knows the user's file but no line, or neither.
 * - `sized` names the replies that are sent in chunks without Lantern, and with a length with it.
 * - `access` is passed to `accessChecks`.
 */
export function sharedChecks({
  project,
  server,
  plain,
  transport = 'socket',
  lines = true,
  sized = [],
  access = {},
}) {
  function expectSite(site, mark) {
    const wanted = project.site('app.ts', mark)
    if (lines) expect(site).toMatchObject(wanted)
    else expect([undefined, wanted.line]).toContain(site?.line || undefined)
  }

  describe('a profile', () => {
    test('has the request, and no collector fails', async () => {
      const body = JSON.stringify({ title: 'Red', password: 'open-sesame-1' })
      const headers = { 'content-type': 'application/json' }
      const response = await server.fetch('/albums', { method: 'POST', headers, body })
      expect(await response.text()).toBe(body)
      const profile = await server.profileOf(response)
      expect(profile).toMatchObject({ method: 'POST', route: '/albums', status: 201, errors: [] })
      expect(JSON.stringify(profile.collectors.request)).toContain('Red')
      expect(JSON.stringify(profile)).not.toContain('open-sesame-1')
    })

    test.each(['page', 'redirect', 'stream'])(
      "has a %s's headers, and masks its new session's id everywhere",
      async (kind) => {
        const { headers } = await server.raw(`/sign-in/${kind}`, { headers: NAVIGATION })
        const { collectors } = await server.profileOf({ headers: new Headers(headers) })
        expect(collectors.request.response.headers).toMatchObject({
          'set-cookie': ['sid=[masked]'],
          'x-kind': kind,
        })
        expect(collectors.request.response.headers).not.toHaveProperty('x-lantern-profile')
        expect(collectors.logs.lines).toMatchObject([{ message: 'Began [masked]' }])
      },
    )

    test('has the status and headers that a slow middleware before Lantern gave', async () => {
      // The first request may be under way before that middleware can be watched.
      await server.profile('/outer/album')
      const { status, collectors } = await server.profile('/outer/album')
      expect([status, collectors.request.response.headers['x-outer']]).toEqual([304, 'yes'])
    })

    test('has a body that the app did not read', async () => {
      const { collectors } = await server.profile('/refused', { method: 'POST', body: '{"a":1}' })
      expect(collectors.request.body).toMatchObject({ text: '{"a":1}', truncated: false })
    })

    test("has a logged error's own properties, and not the engine's", async () => {
      const [{ values }] = (await server.profile('/logged-error')).collectors.logs.lines
      expect(values[0].props).toEqual({ code: 7 })
    })

    test('has its own logs while other requests run', async () => {
      const ids = ['1', '2', '3', '4']
      const profiles = await Promise.all(
        ids.map((id) => server.profile(`/albums/${id}?wait=${20 - id * 4}`)),
      )
      for (const [at, { collectors }] of profiles.entries()) {
        expect(collectors.logs.lines).toHaveLength(1)
        expect(JSON.stringify(collectors.logs.lines[0])).toMatch(RegExp(`album\\D+${ids[at]}"`))
        expectSite(collectors.logs.lines[0].site, 'log')
      }
    })

    test('has an error with its line', async () => {
      const { status, collectors } = await server.profile('/broken')
      const [error] = collectors.errors.errors
      expect([status, error.message]).toEqual([500, 'The album is lost'])
      expectSite(
        error.frames.find(({ user }) => user),
        'throw',
      )
    })

    test('has outgoing calls, masked, and those that fail', async () => {
      const upstream = await serveApp(new Hono().get('/', (c) => c.text('gone', 410)))
      const path = `/call?url=${upstream.url}/`
      const profile = await server.profile(path)
      expect(profile.collectors.http.calls).toMatchObject([
        {
          method: 'GET',
          url: `${upstream.url}/`,
          status: 410,
          requestHeaders: { 'x-asked': 'yes' },
          responseHeaders: { 'content-length': '4' },
        },
      ])
      expect(profile.errors).toEqual([])
      expectSite(profile.collectors.http.calls[0].site, 'fetch')
      expect(JSON.stringify(profile)).not.toContain('upstream-secret-1')

      const broken = await serveApp(new Hono())
      broken.server.on('connection', (socket) => socket.destroy())
      const { http } = (await server.profile(`/call?url=${broken.url}/`)).collectors
      expect(http).toMatchObject({ count: 1, failed: 1, calls: [{ error: expect.any(String) }] })
    })

    test.each(['bare', 'env', 'copy'])('includes a request sent in process: %s', async (way) => {
      const { collectors } = await server.profile(`/inner/${way}?path=/albums/9`)
      expect(collectors.logs.lines).toHaveLength(1)
    })
  })

  test.each(Object.keys(REPLIES))('the %s reply is the same without Lantern', async (name) => {
    for (const path of [`/replies/${name}`, `/copied/${name}`]) {
      for (const method of ['GET', 'HEAD']) {
        const ours = await replyOf(server, path, { method })
        const theirs = await replyOf(plain, path, { method })
        if (method === 'GET' && sized.includes(name)) {
          delete theirs.headers['transfer-encoding']
          theirs.headers['content-length'] = `${theirs.body.length}`
        }
        expect(ours, `${method} ${path}`).toEqual(theirs)
      }
      expect((await server.raw(path)).headers).toHaveProperty('x-lantern-profile')
    }
  })

  describe('access', () => accessChecks({ server, plain, ...access }))

  describe('in a browser', () => {
    const newPage = useBrowser()

    test('the toolbar shows, and another client’s request is pushed to it', async () => {
      expect((await server.raw('/', { headers: NAVIGATION })).text).toContain('/_lantern/assets/')
      const page = await newPage()
      const opened = []
      page.on('websocket', (socket) => opened.push(socket.url()))
      page.on('request', (request) => opened.push(request.url()))
      await page.goto(server.url)
      await openPanel(page, 'request')
      await page.getByText('Live', { exact: true }).waitFor()
      const { id } = await server.profile('/broken')
      await page.locator(`[data-profile="${id}"]`).click()
      await (await openPanel(page, 'errors')).getByText('The album is lost').first().waitFor()
      for (const name of ['memory', 'cpu', 'config']) await openPanel(page, name)
      const ways = opened.flatMap((url) => /\/(ws|events|changes)(?=$|\?)/.exec(url)?.[1] ?? [])
      expect(ways).toEqual([transport === 'socket' ? 'ws' : 'events'])
      expect(page.problems).toEqual([])
    })
  })
}
