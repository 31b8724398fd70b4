import { Hono } from 'hono'
import { trimTrailingSlash } from 'hono/trailing-slash'
import { ActionController } from 'hono-lantern/mvc'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createShop, runCommand, withAction } from './harness.ts'

function muted(method) {
  const spy = vi.spyOn(console, method).mockImplementation(() => {})
  onTestFinished(() => spy.mockRestore())
  return spy
}

test('a route that names no known controller gets a warning at start', async () => {
  const warn = muted('warn')
  await createShop({ routes: { typo: { path: '/typo', defaults: { controller: 'Album' } } } })
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/"typo".*"Album".*Did you mean "album"/)],
  ])
})

test.each(['export-csv', 'exportCSV', 'export-c-s-v'])(
  '%s is the action export-csv',
  async (name) => {
    const warn = muted('warn')
    class Reports extends ActionController {
      exportCSVAction = ({ match }) => match.action
    }
    const { app } = await createShop({ controllers: { invokables: { album: Reports } } })
    expect(await (await app.request(`/album/${name}`)).text()).toBe('export-csv')
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"export-c-s-v"')]])
  },
)

test('each action whose name has changed gets one warning at start', async () => {
  const warn = muted('warn')
  class Reports extends ActionController {
    exportCSVAction() {
      return 'csv'
    }
    exportPdfAction() {}
  }
  const { app } = await createShop({
    controllers: { invokables: { album: Reports } },
    commands: { sync: { controller: 'album', action: 'sync-d-b' } },
  })
  const expected = [/"export-c-s-v".*"export-csv".*guard/, /"sync-d-b".*"sync-db"/]
  expect(warn.mock.calls).toEqual(expected.map((each) => [expect.stringMatching(each)]))
  expect(await (await app.request('/album/export-c-s-v')).text()).toBe('csv')
  expect(warn).toHaveBeenCalledTimes(2)
})

test.each([
  [404, undefined],
  [301, new Hono().use(trimTrailingSlash())],
  [200, new Hono({ strict: false })],
])("a trailing slash follows Hono's rule: %i", async (status, own) => {
  const { app } = await createShop({}, { app: own })
  expect((await app.request('/album/')).status).toBe(status)
})

test('a result that JSON would empty is an error, for a request and for a command', async () => {
  muted('error')
  const application = await withAction(() => [new Set([1])], {
    commands: { go: { controller: 'only' } },
  })
  expect((await application.app.request('/')).status).toBe(500)
  expect(await runCommand(application, 'go')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('type Set'),
  })
})
