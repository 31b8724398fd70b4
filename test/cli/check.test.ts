import { getCookie } from 'hono/cookie'
import { streamSSE } from 'hono/streaming'
import { expect, test } from 'vitest'
import { runQueries } from '../report/runs.ts'
import { startSite } from './site.ts'

const queries = (count) => (c) => {
  runQueries(count)
  return c.json({ at: Date.now() })
}

test('a regression stays reported until it is accepted', async () => {
  const routes = { '/albums': queries(2), '/me': (c) => c.json({ id: 1, email: 'a' }) }
  const { cli, visit } = await startSite(routes)
  for (const path of ['/albums', '/me', '/albums']) await visit(path)
  expect(await cli('check')).toEqual({ code: 0, stdout: 'Checked 2 requests: no change.' })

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
    'Checked 1 request: no change, 2 skipped. 1 older left out: raise `--limit`.',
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
    stdout: 'Checked 4 requests: no change.',
  })

  routes['/public'] = queries(9)
  expect((await cli('check')).stdout).toMatch(
    /Worse.* \/public: 1 → 9 queries.*without its masked cookie/,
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
  expect(await cli('check')).toEqual({ code: 0, stdout: 'Checked 1 request: no change.' })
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
