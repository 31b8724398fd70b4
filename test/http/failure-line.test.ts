import { bearerAuth } from 'hono/bearer-auth'
import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { NAVIGATION } from '../support/serve.ts'
import { serveOperations } from './operations/support.ts'

const start = () =>
  serveOperations(
    lanternApp()
      .onError((_error, c) => c.text('Internal Server Error', 500))
      .get('/fine', (c) => c.text('Fine'))
      .get('/locked', bearerAuth({ token: 'right' }))
      .get('/broken', (c) => {
        throw new TypeError(`Refused\n${c.req.query('token')}`)
      }),
  )

test('each request that throws gets one masked line, with the link to its profile', async () => {
  const { origin, last, lines } = await start()
  const expected = []
  for (const _ of [1, 2]) {
    await fetch(`${origin}/broken?token=Zx81kQp0aLw93mNb`)
    const { id, url } = await last()
    expected.push(
      `[lantern] GET ${url} threw TypeError: Refused [masked]. See ${origin}/_lantern#${id}/errors`,
    )
  }
  expect(lines()).toEqual(expected)
  expect(lines().join()).not.toContain('Zx81')
})

test('an HTTPException is named by its status', async () => {
  const { origin, last, lines } = await start()
  await fetch(`${origin}/locked`)
  await last()
  expect(lines()).toEqual([expect.stringContaining('GET /locked threw HTTPException 401. See')])
})

test('of requests that do not throw, only a page that fails in plain text gets one', async () => {
  const { origin, last, lines } = await start()
  for (const [path, headers] of [
    ['/fine', NAVIGATION],
    ['/missing', {}],
    ['/missing', NAVIGATION],
  ]) {
    await fetch(origin + path, { headers })
    await last()
  }
  expect(lines()).toEqual([expect.stringContaining('GET /missing answered 404 with no toolbar')])
})
