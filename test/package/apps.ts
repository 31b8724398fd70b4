import { readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { freePort } from '../support/free-port.ts'
import { openPanel } from '../support/toolbar.ts'
import { run, startServer } from './packed.ts'

const LIBRARIES = {
  'better-sqlite3': 'test/node_modules/better-sqlite3',
  pino: 'node_modules/pino',
}
const HONOX = {
  type: 'module',
  fixture: 'honox',
  links: { ...LIBRARIES, honox: 'test/node_modules/honox' },
}
const COMMONJS = {
  type: 'commonjs',
  fixture: 'commonjs',
  links: {
    ...LIBRARIES,
    '@types/node': 'node_modules/@types/node',
    '@types/better-sqlite3': 'test/node_modules/@types/better-sqlite3',
  },
}
const VITE = [resolve('node_modules/vite/bin/vite.js')]

const start = async (cwd, args) =>
  startServer(process.execPath, args, { cwd, port: await freePort(), path: '/albums/7' })

function edit(file, before, after) {
  const source = readFileSync(file, 'utf8')
  expect(source).toContain(before)
  writeFileSync(file, source.replace(before, after))
}

/** Apps that are unlike the README's, each run from the packed package. */
export function describeApps(newProject, newPage) {
  /** Each fixture has the same handler, which is in `file`. */
  async function expectTrueToolbar(server, file) {
    const lines = readFileSync(file, 'utf8').split('\n')
    const siteOf = (text) => ({ file, line: lines.findIndex((line) => line.includes(text)) + 1 })
    const page = await newPage()
    const id = (await page.goto(`${server.url}/albums/7`)).headers()['x-lantern-profile']
    expect(await page.locator('body > h1').textContent()).toBe('Blue')
    const queries = await (await openPanel(page, 'db')).textContent()
    expect(queries).toContain(`${basename(file)}:${siteOf('select title').line}`)
    expect(await (await openPanel(page, 'logs')).textContent()).toContain('Stock is low')

    const profile = await (await fetch(`${server.url}/_lantern/api/profiles/${id}`)).json()
    const { db, logs, config } = profile.collectors
    expect(profile.route).toBe('/albums/:id')
    expect(db.queries).toMatchObject([
      { sql: 'select title from albums where id = ?', params: [7], site: siteOf('select title') },
    ])
    expect(logs.lines).toMatchObject([
      { site: siteOf('Found the album') },
      { site: siteOf('Stock is low') },
    ])
    expect(config.routes.map(({ method }) => method)).toContain('POST')
    await page.locator('[data-connection="Live"]').waitFor()
    expect([page.problems, server.errors]).toEqual([[], ''])
    return profile
  }

  describe('a CommonJS TypeScript app', () => {
    test("shows true queries, logs and lines from tsc's output", async () => {
      const cwd = newProject(COMMONJS)
      await run(cwd, process.execPath, resolve('node_modules/typescript/bin/tsc'))
      expect(readFileSync(join(cwd, 'build/index.js'), 'utf8')).toContain('require("hono-lantern")')
      await expectTrueToolbar(await start(cwd, ['build/index.js']), join(cwd, 'src/index.ts'))
    })

    test('does so under tsx', async () => {
      const cwd = newProject(COMMONJS)
      const args = ['--import', resolve('node_modules/tsx/dist/loader.mjs'), 'src/index.ts']
      await expectTrueToolbar(await start(cwd, args), join(cwd, 'src/index.ts'))
    })
  })

  test('an app with a Hono of its own shows that version, and all its routes', async () => {
    const links = { ...LIBRARIES, hono: 'test/node_modules/hono48' }
    const cwd = newProject({ ...COMMONJS, type: 'module', links })
    const args = ['--import', resolve('node_modules/tsx/dist/loader.mjs'), 'src/index.ts']
    const profile = await expectTrueToolbar(await start(cwd, args), join(cwd, 'src/index.ts'))
    expect(profile.collectors.config.versions.hono).toBe('4.8.0')
  })

  describe('a HonoX app under Vite', () => {
    test('shows true queries, logs and lines', async () => {
      const cwd = newProject(HONOX)
      await expectTrueToolbar(await start(cwd, VITE), join(cwd, 'app/routes/albums/[id].tsx'))
    })

    test('is told the line to write if it adds Lantern after createApp()', async () => {
      const cwd = newProject(HONOX)
      const line = 'const app = createApp({ init: (app) => app.use(lantern()) })'
      edit(join(cwd, 'app/server.ts'), line, 'const app = createApp()\napp.use(lantern())')
      const server = await start(cwd, VITE)
      await expect.poll(() => server.errors).toContain(line)
      const page = await newPage()
      await page.goto(`${server.url}/_lantern`)
      await page.getByText(line).waitFor()
      expect(server.errors.trim().split('\n')).toHaveLength(1)
    })
  })
}
