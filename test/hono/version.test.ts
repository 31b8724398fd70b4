import { expect, test, vi } from 'vitest'
import { honoVersion } from '../../src/hono/version.ts'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

vi.mock('../../src/hono/version.ts', { spy: true })

test.each([
  ['3.12.0', 1],
  ['4.6.12', 1],
  ['4.8.0', 0],
  ['4.13.2', 0],
  ['5.0.3', 0],
  [null, 0],
])('Hono %s draws %i warnings', async (version, count) => {
  vi.mocked(honoVersion).mockReturnValue(version)
  const lines = watchWarnings()
  const site = await serveApp(lanternApp().get('/', (c) => c.text('ok')))
  for (const _ of [1, 2]) await site.profile('/')
  expect(lines()).toEqual(
    Array(count).fill(expect.stringContaining(`4.8 or later, and the app has ${version}`)),
  )
})
