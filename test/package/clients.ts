import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { freePort } from '../support/free-port.ts'
import { copySources, PEERS, run, startServer } from './packed.ts'

const PNPM = resolve('test/node_modules/.bin/pnpm')
/** How each client adds packages, and the runtime that its users have. */
const CLIENTS = {
  npm: () => ({ add: ['npm', 'install', '--prefer-offline'], runtime: process.execPath }),
  pnpm: () => ({ add: [PNPM, 'add', '--prefer-offline'], runtime: process.execPath }),
  Bun: () => ({ add: [findRuntime('bun'), 'add'], runtime: findRuntime('bun') }),
}
/** npm names `install-scripts`, pnpm "Ignored build scripts", and Bun "Blocked 1 postinstall". */
const SCRIPT_WARNING = /(install|build)[ -]scripts?|postinstall|blocked|untrusted/i
const TIMEOUT = 300_000

/** The declarations and the server's code. A minifier's names depend on where its inputs are. */
function builtFilesOf(project) {
  const dist = join(project, 'node_modules/hono-lantern/dist')
  const files = readdirSync(dist, { recursive: true }).filter((file) =>
    /\.(ts|js|json)$/.test(file),
  )
  const isMinified = (file) => /^(ui-assets|worker[\\/]profiler)\.js$/.test(file)
  return Object.fromEntries(
    files.map((file) => [file, isMinified(file) || readFileSync(join(dist, file), 'utf8')]),
  )
}

/** Each way to install in docs/install.md, in a project that has no other node_modules above it. */
export function describeClients({ root, app, tarball, example }, newPage) {
  function newApp(client) {
    const { add, runtime } = CLIENTS[client]()
    const cwd = mkdtempSync(join(root, `${client}-`))
    writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
    async function install(...args) {
      const { stdout, stderr } = await run(cwd, ...add, ...args)
      return stdout + stderr
    }
    return { cwd, runtime, install }
  }

  async function expectToWork({ cwd, runtime }) {
    const port = await freePort()
    const source = example.replace('port: 3000', `port: ${port}, hostname: '127.0.0.1'`)
    writeFileSync(join(cwd, 'index.js'), source)
    const server = await startServer(runtime, ['index.js'], { cwd, port })
    const page = await newPage()
    await page.goto(server.url)
    await page.locator('lantern-toolbar [data-entry="time"]').click()
    await fetch(`${server.url}/from-${port}`)
    await page.locator('lantern-toolbar').getByText(`/from-${port}`).waitFor()
    expect([page.problems, server.errors]).toEqual([[], ''])

    const list = () => run(cwd, join(cwd, 'node_modules/.bin/hono-lantern'), 'list')
    await expect.poll(async () => (await list()).stdout).toContain(`/from-${port}`)
    expect(builtFilesOf(cwd)).toEqual(builtFilesOf(app))
  }

  describe('from a tarball', { timeout: TIMEOUT }, () => {
    test('packing leaves package.json as it was', () => {
      const manifestIn = (folder) => readFileSync(join(folder, 'package.json'), 'utf8')
      expect(manifestIn(join(root, 'source'))).toBe(manifestIn('.'))
    })

    test.each(Object.keys(CLIENTS))('%s installs it with no word of scripts', async (client) => {
      const project = newApp(client)
      expect(await project.install(tarball(), ...PEERS)).not.toMatch(SCRIPT_WARNING)
      await expectToWork(project)
    })
  })

  describe('from a git URL', { timeout: TIMEOUT }, () => {
    const repository = join(root, 'repository')
    const url = `git+${pathToFileURL(repository)}`
    const git = (line) => run(repository, 'git', ...line.split(' '))

    beforeAll(async () => {
      copySources(repository)
      await git('init')
      await git('add .')
      await git(
        '-c user.name=Test -c user.email=test@example.test commit --no-gpg-sign -nm Release',
      )
    })

    test('npm builds it unasked', async () => {
      const project = newApp('npm')
      await project.install(url, ...PEERS)
      await expectToWork(project)
    })

    test('pnpm builds it once the commit is allowed', async () => {
      const project = newApp('pnpm')
      const pinned = `${url}#${(await git('rev-parse HEAD')).stdout.trim()}`
      const allowed = `allowBuilds:\n  "hono-lantern@${pinned}": true\n`
      writeFileSync(join(project.cwd, 'pnpm-workspace.yaml'), allowed)
      await project.install(pinned, ...PEERS)
      await expectToWork(project)
    })

    test('Bun builds it with --trust, and is left with no build tool or second Hono', async () => {
      const project = newApp('Bun')
      await project.install('--trust', url, ...PEERS)
      await expectToWork(project)
      const has = (path) => existsSync(join(project.cwd, 'node_modules', path))
      expect(['typescript', 'hono-lantern/node_modules'].filter(has)).toEqual([])
    })
  })
}
