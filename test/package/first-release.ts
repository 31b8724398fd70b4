import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { freePort } from '../support/free-port.ts'
import { openPanel } from '../support/toolbar.ts'
import { run, startServer } from './packed.ts'

// The fixtures are the examples of the first release (commit 64ce6b6), and programs from its docs.
// Users have such programs, so when a test fails it is Lantern that must change, never a fixture.
const PROJECT = {
  type: 'module',
  fixture: 'first-release',
  links: Object.fromEntries(
    ['@libsql/client', '@types/node', 'zod'].map((name) => [name, `node_modules/${name}`]),
  ),
}
const HISTORY = 'test/stores/fixtures/version-1'
const TSX = ['--import', resolve('node_modules/tsx/dist/loader.mjs')]

const getJson = async (url) => (await fetch(url)).json()

export function describeFirstRelease(newProject, newPage) {
  const start = async (file, { cwd = newProject(PROJECT), path = '/' } = {}) =>
    startServer(process.execPath, [...TSX, file], { cwd, port: await freePort(), path })

  async function visit(server, path = '/') {
    const page = await newPage()
    const id = (await page.goto(server.url + path)).headers()['x-lantern-profile']
    const expectPanel = async (name, text) => {
      const panel = await openPanel(page, name)
      await expect.poll(() => panel.textContent()).toContain(text)
      return panel
    }
    return {
      page,
      expectPanel,
      profile: () => getJson(`${server.url}/_lantern/api/profiles/${id}`),
    }
  }

  describe('programs written for the first release', () => {
    test('compile under strict', async () => {
      const tsc = resolve('node_modules/typescript/bin/tsc')
      expect((await run(newProject(PROJECT), process.execPath, tsc)).stdout).toBe('')
    })

    test('the plain example shows its query and line', async () => {
      const server = await start('plain/main.ts')
      const { page, expectPanel, profile } = await visit(server)
      await expectPanel('db', 'main.ts:18')
      expect((await profile()).collectors.db.queries).toMatchObject([
        { sql: 'select id, text from notes order by id', site: { line: 18 } },
      ])
      expect(await getJson(`${server.url}/notes/2`)).toEqual({
        id: 2,
        text: 'Click the query count',
      })
      expect([page.problems, server.errors]).toEqual([[], ''])
    })

    test('their own mail and user collectors win over the built-in ones, and an action runs', async () => {
      const server = await start('serve-collectors.ts')
      const { page, expectPanel, profile } = await visit(server)
      await expect
        .poll(async () => (await profile()).collectors)
        .toMatchObject({
          user: { name: 'demo', roles: ['admin'] },
          cart: [{ name: 'Teapot', price: 24 }],
          mail: [{ to: 'demo@shop.test' }],
          flags: { 'new-checkout': false },
        })
      await expectPanel('user', 'demo')
      await expectPanel('cart', 'Teapot')
      await expectPanel('mail', 'demo@shop.test')
      const flags = await expectPanel('flags', 'new-checkout')
      await flags.getByRole('button', { name: 'Off', exact: true }).click()
      await flags.getByRole('button', { name: 'On', exact: true }).waitFor()
      expect(await (await fetch(server.url)).text()).toContain('New checkout')
      expect([page.problems, server.errors]).toEqual([[], ''])
    })

    test('an MVC application draws its page, with the toolbar', async () => {
      const server = await start('mvc.ts', { path: '/hello' })
      const { page, expectPanel } = await visit(server, '/hello/Ada')
      expect(await page.locator('body > h1').textContent()).toBe('Hello, Ada')
      await expectPanel('events', 'dispatch')
      expect([page.problems, server.errors]).toEqual([[], ''])
    })

    test('the broker answers, and the matchers judge its profile', async () => {
      const output = await run(newProject(PROJECT), process.execPath, ...TSX, 'testing.ts')
      expect(output.stderr).toBe('')
      expect(JSON.parse(output.stdout)).toEqual({
        direct: 'bob',
        reply: [200, { d: { id: 1, name: 'ada' } }],
        passes: [true, true, true, true, false, false],
      })
    })
  })

  describe('the history that the first release stored', () => {
    const [pinned, latest] = readdirSync(HISTORY)
      .sort()
      .map((file) => JSON.parse(readFileSync(join(HISTORY, file), 'utf8')))

    function projectWithHistory() {
      const cwd = newProject(PROJECT)
      cpSync(HISTORY, join(cwd, '.lantern'), { recursive: true })
      return cwd
    }

    test('comes whole from the API, beside new profiles', async () => {
      const server = await start('history.ts', { cwd: projectWithHistory() })
      const api = `${server.url}/_lantern/api/profiles`
      await expect
        .poll(async () => (await getJson(api)).profiles)
        .toMatchObject([{ url: '/' }, latest.summary, { ...pinned.summary, pinned: true }])
      for (const { profile } of [pinned, latest]) {
        expect(await getJson(`${api}/${profile.id}`)).toMatchObject(profile)
      }
      expect(server.errors).toBe('')
    })

    test('is listed, shown and compared by the command', async () => {
      const cwd = projectWithHistory()
      const command = join(cwd, '../node_modules/.bin/hono-lantern')
      const print = async (...args) =>
        (await run(cwd, command, ...args, '--dir', '.lantern')).stdout
      const [before, after] = [pinned, latest].map(({ profile }) => profile.id.slice(0, 8))
      expect(await print('list')).toMatch(new RegExp(`${after}.*/albums.*${before}`, 's'))
      const report = await print('show', before)
      expect(report).toContain('GET /albums?page=2')
      expect(report).toContain('N+1')
      expect(await print('show', before, 'cart')).toContain('Żółć')
      expect(await print('compare', before, after)).toContain('/albums')
    })
  })
}
