import { expect, onTestFinished, test, vi } from 'vitest'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

test.each([
  ['development ', {}, true, false],
  ['', {}, true, false],
  ['dev', {}, false, true],
  ['local', {}, false, true],
  ['Development', {}, false, true],
  ['production', {}, false, false],
  ['production ', {}, false, false],
  ['test', {}, false, false],
  ['staging', { enabled: false }, false, false],
  ['preview', { enabled: true }, true, false],
])('with NODE_ENV=%j and %j, on is %s and a line is %s', async (value, options, isOn, isSaid) => {
  vi.stubEnv('NODE_ENV', value)
  onTestFinished(() => vi.unstubAllEnvs())
  const warnings = watchWarnings()
  lanternApp(options)
  const site = await serveApp(lanternApp(options))
  expect((await site.fetch('/')).headers.has('x-lantern-profile')).toBe(isOn)
  expect(warnings()).toEqual(isSaid ? [expect.stringContaining(`NODE_ENV is "${value}"`)] : [])
})
