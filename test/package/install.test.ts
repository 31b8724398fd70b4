import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { buildSync } from 'esbuild'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { ensureNode24 } from '../../scripts/node24.js'
import { useBrowser } from '../support/browser.ts'
import { freePort } from '../support/services.ts'

const newPage = useBrowser()
const root = mkdtempSync(join(tmpdir(), 'lantern-install-'))
const [source, app] = [join(root, 'source'), join(root, 'app')]
const { NODE_ENV, ...env } = process.env
const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env }).catch(({ stdout, message }) => {
    throw new Error(`${message}\n${stdout}`)
  })
const tool = (name) => resolve('node_modules/.bin', name)
const versionOf = (name) =>
  `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version}`
const EXAMPLE = /```js\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'))[1]
let tarball

// It is packed from a copy, since packing builds, and other tests are using this checkout's build.
beforeAll(async () => {
  const parts = [
    'src',
    'collectors',
    'ui',
    'scripts',
    'package.json',
    'tsconfig.json',
    'tsconfig.build.json',
    'README.md',
    'LICENSE',
  ]
  for (const part of parts) cpSync(part, join(source, part), { recursive: true })
  symlinkSync(resolve('node_modules'), join(source, 'node_modules'), 'junction')
  await run(source, 'npm', 'pack', '--pack-destination', root)
  tarball = join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  )
  mkdirSync(app)
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }')
  await run(
    app,
    'npm',
    'install',
    '--prefer-offline',
    tarball,
    versionOf('hono'),
    versionOf('@hono/node-server'),
  )
}, 300_000)
afterAll(() => rmSync(root, { recursive: true, force: true }))

test('it adds under 3 MB, and no native code', () => {
  const modules = join(app, 'node_modules')
  const files = readdirSync(modules, { recursive: true }).filter(
    (file) => !/^@?hono[\\/]/.test(file),
  )
  expect(files.filter((file) => /\.node$|binding\.gyp$/.test(file))).toEqual([])
  const bytes = files
    .map((file) => statSync(join(modules, file)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0)
  expect(bytes).toBeGreaterThan(100_000)
  expect(bytes).toBeLessThan(3_000_000)
})

test('publint and Are The Types Wrong pass', async () => {
  expect((await run(root, tool('publint'), 'run', '--strict', tarball)).stdout).toContain(
    'All good',
  )
  expect((await run(root, tool('attw'), '--profile', 'esm-only', tarball)).stdout).toContain(
    'hono-lantern/mvc',
  )
})

test("every entry point loads and type-checks with no optional peer, as do the docs' collectors", async () => {
  const entries = ['', '/collectors', '/broker', '/mvc', '/testing']
  const lines = entries.map((entry, n) => `export * as e${n} from 'hono-lantern${entry}'`)
  writeFileSync(join(app, 'entries.ts'), lines.join('\n'))
  await run(app, process.execPath, '--input-type=module', '-e', lines.join('\n'))
  cpSync('examples/collectors', join(app, 'collectors'), { recursive: true })
  const options =
    '--noEmit --strict --module nodenext --allowImportingTsExtensions --types node --typeRoots'.split(
      ' ',
    )
  const { stdout } = await run(
    app,
    tool('tsc'),
    ...options,
    resolve('node_modules/@types'),
    'entries.ts',
    'collectors/app.ts',
  )
  expect(stdout).toBe('')
})

/** A bundle runs where there is no node_modules to fall back on. */
function bundle(file, format) {
  const outfile = join(root, 'bundles', format === 'esm' ? 'app.mjs' : 'app.cjs')
  buildSync({
    entryPoints: [file],
    outfile,
    bundle: true,
    platform: 'node',
    format,
    logLevel: 'error',
  })
  return [outfile]
}

describe.each([
  ['this Node', () => process.execPath],
  ['Node 24', ensureNode24],
])("on %s the README's example shows a live toolbar", (_, findNode) => {
  test.each([
    ['under plain Node', 'js', (file) => [file]],
    ['under tsx', 'ts', (file) => ['--import', resolve('node_modules/tsx/dist/loader.mjs'), file]],
    ['bundled as an ES module', 'js', (file) => bundle(file, 'esm')],
    ['bundled as CommonJS', 'js', (file) => bundle(file, 'cjs')],
  ])('%s', async (_, extension, argumentsFor) => {
    const port = await freePort()
    const file = join(app, `index.${extension}`)
    writeFileSync(file, EXAMPLE.replace('port: 3000', `port: ${port}, hostname: '127.0.0.1'`))
    const server = spawn(findNode(), argumentsFor(file), { cwd: app, env })
    let errors = ''
    server.stderr.on('data', (chunk) => {
      errors += chunk
    })
    const exited = once(server, 'exit')
    onTestFinished(() => server.kill() && exited)
    const url = `http://127.0.0.1:${port}`
    await expect
      .poll(() =>
        fetch(url).then(
          ({ status }) => status,
          () => errors,
        ),
      )
      .toBe(200)

    const page = await newPage()
    await page.goto(url)
    await page.locator('lantern-toolbar [data-entry="time"]').click()
    await fetch(`${url}/from-${port}`)
    await page.locator('lantern-toolbar').getByText(`/from-${port}`).waitFor()
    expect([page.problems, errors]).toEqual([[], ''])
  })
})
