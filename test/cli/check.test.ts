import { getCookie } from 'hono/cookie'
import { streamSSE } from 'hono/streaming'
import nodemailer from 'nodemailer'
import { expect, test } from 'vitest'
import { runQueries } from '../report/runs.ts'
import { serveApp } from '../support/serve.ts'
import { startSite } from './site.ts'

const NOT_RESTARTED = 'The app has not restarted since the last run.'

const queries = (count) => (c) => {
  runQueries(count)
  return c.json({ at: Date.now() })
}

test('a regression stays reported until it is accepted', async () => {
  const routes = { '/albums': queries(2), '/me': (c) => c.json({ id: 1, email: 'a' }) }
  const { cli, visit } = await startSite(routes)
  for (const path of ['/albums', '/me', '/albums']) await visit(path)
  expect(await cli('check')).toEqual({
    code: 0,
    stdout: `Checked 2 requests: no change. ${NOT_RESTARTED}`,
  })

  routes['/albums'] = queries(26)
  routes['/me'] = (c) => c.json({ id: 1 })
  for (const _ of [1, 2]) {
    const { code, stdout } = await cli('check')
    expect(code).toBe(1)
    expect(stdout).toMatch(/GET \/albums: 2 → 26 queries, new N\+1 at test\/report\/runs\.ts:\d+/)
    expect(stdout).toContain('GET /me: lost the field `email`')
  }
  expect(await cli('check', '--accept', '--path', '/me')).toEqual({
    code: 0,
    stdout: expect.stringContaining('The changes are accepted.'),
  })
  const { requests } = JSON.parse((await cli('check', '--json')).stdout)
  expect(requests.map(({ url, changes }) => [url, changes.length])).toEqual([
    ['/me', 0],
    ['/albums', 2],
  ])
})

test('it sends only GETs that are safe to repeat, and a bounded number', async () => {
  const events = (c) => streamSSE(c, (stream) => stream.writeSSE({ data: 'hi' }))
  const { cli, visit, seen } = await startSite({ '/a': queries(0), '/events': events })
  await visit('/a', { method: 'POST' })
  expect((await cli('check')).stderr).toContain('There is no GET request to send again')
  for (const path of ['/a?older', '/a', '/events', '/a?token=abcdef123456', '/logo.png'])
    await visit(path)
  seen.length = 0
  expect((await cli('check', '--limit', '3')).stdout.split('\n')).toEqual([
    expect.stringMatching(/^- Skipped GET `\/a\?token=.*`: its URL has a masked value$/),
    '- Skipped GET /events: it is a stream',
    '',
    `Checked 1 request: no change, 2 skipped. ${NOT_RESTARTED} 1 older left out: raise \`--limit\`.`,
  ])
  expect(seen).toEqual(['GET /a'])
})

test('a request that lacks its credentials is skipped, until they are given', async () => {
  const [cookie, authorization] = ['session=0123456789abcdef', 'Bearer fedcba9876543210']
  const routes = {
    '/account': (c) => (getCookie(c, 'session') ? c.text('ok') : c.redirect('/login')),
    '/api': (c) => c.text('', c.req.header('authorization') ? 200 : 401),
    '/public': queries(1),
  }
  const { cli, visit } = await startSite(routes)
  await visit('/account', { headers: { cookie } })
  await visit('/api', { headers: { authorization } })
  await visit('/api?anonymous')
  await visit('/public', { headers: { cookie } })
  const without = await cli('check')
  expect(without.code).toBe(0)
  expect(without.stdout).toMatch(
    /Skipped GET \/api: .*authorization with -H\n.*\/account: .*cookie with -H/,
  )
  expect(
    await cli('check', '-H', `Cookie: ${cookie}`, '-H', `Authorization: ${authorization}`),
  ).toEqual({
    code: 0,
    stdout: `Checked 4 requests: no change. ${NOT_RESTARTED}`,
  })

  routes['/public'] = queries(9)
  expect((await cli('check')).stdout).toMatch(
    /Worse.* \/public: 1 → 9 queries.*without its masked cookie/,
  )
})

test('a public route is checked without its credentials, and nothing checked is a failure', async () => {
  const headers = { cookie: 'session=0123456789abcdef', authorization: 'Bearer fedcba9876543210' }
  const routes = { '/me': (c) => c.json({ id: 1, email: 'a' }), '/albums': queries(26) }
  const { cli, visit } = await startSite(routes)
  for (const path of ['/albums', '/me']) await visit(path, { headers })
  routes['/me'] = (c) => c.json({ id: 1 })
  routes['/albums'] = queries(1)
  expect(await cli('check')).toEqual({
    code: 1,
    stdout: expect.stringMatching(
      /lost the field `email` \(sent without its masked authorization and cookie;.*\n.*26 → 1 query, fixed N\+1/,
    ),
  })
  routes['/me'] = (c) => c.text('', 403)
  expect(await cli('check', '--path', '/me')).toEqual({
    code: 1,
    stdout: expect.stringContaining('Checked 0 requests: 1 skipped.'),
  })
})

test('a GET that called a model or sent mail is not sent again', async () => {
  const model = await serveApp({
    fetch: () => Response.json({ choices: [{ message: { role: 'assistant', content: 'Hi' } }] }),
  })
  const transport = nodemailer.createTransport({ jsonTransport: true })
  const mail = async (c) => c.json(await transport.sendMail({ to: 'ada@shop.test', text: 'Hi' }))
  const routes = {
    '/ask': async (c) => {
      const body = JSON.stringify({ model: 'm', messages: [{ role: 'user', content: 'Hi' }] })
      const init = { method: 'POST', body, headers: { 'content-type': 'application/json' } }
      return c.json(await (await fetch(`${model.url}/v1/chat/completions`, init)).json())
    },
    '/mail': mail,
    '/outer': async (c) => c.text(await (await fetch(`${url}/mail?inner`)).text()),
    '/edited': queries(0),
  }
  const { cli, visit, seen, url } = await startSite(routes)
  for (const path of Object.keys(routes)) await visit(path)
  routes['/edited'] = mail
  seen.length = 0
  await cli('check')
  expect((await cli('check')).stdout.split('\n').slice(0, 4)).toEqual([
    '- Skipped GET /edited: it sent mail',
    '- Skipped GET /outer: it sent mail',
    '- Skipped GET /mail: it sent mail',
    '- Skipped GET /ask: it called a language model, which costs money',
  ])
  expect(seen).toEqual(['GET /edited'])
})

test("it says so if it cannot find Lantern's routes, and its search is no baseline", async () => {
  const { cli, visit, url } = await startSite({ '/a': queries(0) }, { path: '/debug' })
  await visit('/a')
  expect((await cli('check')).stdout).toContain('It is not known whether the app has restarted')
  expect((await cli('check', '--url', `${url}/debug`)).stdout).toBe(
    `Checked 1 request: no change. ${NOT_RESTARTED}`,
  )
})

test('queries that only fill a cold cache are no difference', async () => {
  let isCached = true
  const cached = (c) => {
    runQueries(isCached ? 1 : 3)
    isCached = true
    return c.text('ok')
  }
  const { cli, visit } = await startSite({ '/albums': cached })
  await visit('/albums')
  isCached = false
  expect(await cli('check')).toEqual({
    code: 0,
    stdout: `Checked 1 request: no change. ${NOT_RESTARTED}`,
  })
})

test('a request that now drops the connection is worse', async () => {
  const routes = { '/albums': queries(0) }
  const { cli, visit } = await startSite(routes)
  await visit('/albums')
  routes['/albums'] = (c) => c.env.incoming.socket.destroy() && c.text('')
  expect(await cli('check')).toEqual({
    code: 1,
    stdout: expect.stringContaining('200 → no answer'),
  })
})
