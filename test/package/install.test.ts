import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { ensureNode24 } from '../../scripts/node24.js'
import { useBrowser } from '../support/browser.ts'
import { freePort } from '../support/free-port.ts'
import { describeApps } from './apps.ts'
import { describeClients } from './clients.ts'
import { describeFirstRelease } from './first-release.ts'
import { run, startServer, usePackedPackage } from './packed.ts'

// All tests of the packed package run from this file, so that it is packed and installed once.
const { root, app, tarball, newProject } = usePackedPackage()
const newPage = useBrowser()
const tool = (name) => resolve('test/node_modules/.bin', name)
const EXAMPLE = /```js\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'))[1]
const ENTRIES = ['', '/collectors', '/broker', '/mvc', '/testing'].map((at) => `hono-lantern${at}`)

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

test("in production it loads none of Node's slow modules", async () => {
  const program = `process.env.NODE_ENV = 'production'
    await import('hono')
    const before = new Set(process.moduleLoadList)
    ;(await import('hono-lantern')).lantern()
    process.stdout.write(process.moduleLoadList.filter((name) => !before.has(name)).join('\\n'))`
  const { stdout } = await run(app, process.execPath, '--input-type=module', '-e', program)
  expect(stdout).toMatch(/^NativeModule diagnostics_channel$/m)
  expect(stdout).not.toMatch(/^NativeModule (crypto|http|zlib|os|v8|perf_hooks)$/m)
})

test('it carries the licences of the packages that it bundles', () => {
  const text = readFileSync(join(app, 'node_modules/hono-lantern/dist/LICENSES.md'), 'utf8')
  for (const name of ['preact', 'htm', 'sql-formatter', '@jridgewell/trace-mapping']) {
    expect(text).toContain(`\n## ${name}\n`)
  }
})

test('publint and Are The Types Wrong pass', async () => {
  expect((await run(root, tool('publint'), 'run', '--strict', tarball())).stdout).toContain(
    'All good',
  )
  expect((await run(root, tool('attw'), tarball())).stdout).toContain('hono-lantern/mvc')
})

test('the command is installed', async () => {
  expect((await run(app, join(app, 'node_modules/.bin/hono-lantern'), 'help')).stdout).toContain(
    'Usage',
  )
})

test("every entry point loads and type-checks with no optional peer, as do the docs' collectors", async () => {
  const lines = ENTRIES.map((entry, n) => `export * as e${n} from '${entry}'`)
  writeFileSync(join(app, 'entries.ts'), lines.join('\n'))
  await run(app, process.execPath, '--input-type=module', '-e', lines.join('\n'))
  cpSync('examples/collectors', join(app, 'collectors'), { recursive: true })
  const options =
    '--noEmit --strict --module nodenext --allowImportingTsExtensions --types node --typeRoots'.split(
      ' ',
    )
  const { stdout } = await run(
    app,
    resolve('node_modules/.bin/tsc'),
    ...options,
    resolve('node_modules/@types'),
    'entries.ts',
    'collectors/app.ts',
  )
  expect(stdout).toBe('')
})

test.each([
  ['node10', 'commonjs', 'commonjs'],
  ['node16', 'node16', 'commonjs'],
  ['nodenext', 'nodenext', 'commonjs'],
  ['node16', 'node16', 'module'],
  ['bundler', 'esnext', 'module'],
])(
  'the types fit under moduleResolution %s, module %s, type %s',
  async (resolution, module, type) => {
    const cwd = newProject({ type, fixture: 'types', links: { '@types': 'node_modules/@types' } })
    // TypeScript 7 has no node10. The older one is slow, so it checks the app alone.
    const tsc =
      resolution === 'node10'
        ? [resolve('test/node_modules/typescript/bin/tsc'), '--skipLibCheck']
        : [resolve('node_modules/typescript/bin/tsc'), '--skipDefaultLibCheck']
    const options = `--noEmit --strict --target es2022 --types node --module ${module} --moduleResolution ${resolution}`
    expect((await run(cwd, process.execPath, ...tsc, ...options.split(' '), 'app.ts')).stdout).toBe(
      '',
    )
  },
)

test('require() gives the very functions that import does', async () => {
  const script = `
    for (const entry of ${JSON.stringify(ENTRIES)}) {
      const required = require(entry)
      import(entry).then((imported) =>
        console.log(Object.entries(imported).every(([name, value]) => required[name] === value)))
    }`
  const output = await run(app, process.execPath, '--input-type=commonjs', '-e', script)
  expect(output).toEqual({ stdout: 'true\n'.repeat(ENTRIES.length), stderr: '' })
})

test('the build adds no export, and renames none', async () => {
  const namesIn = (module) =>
    Object.entries(module)
      .map(([key, value]) => `${key} ${value.name}`)
      .sort()
  const script = `
    const modules = await Promise.all(${JSON.stringify(ENTRIES)}.map((entry) => import(entry)))
    console.log(JSON.stringify(modules.map(${namesIn})))`
  const { stdout } = await run(app, process.execPath, '--input-type=module', '-e', script)
  const sources = await Promise.all(ENTRIES.map((entry) => import(entry)))
  expect(JSON.parse(stdout)).toEqual(sources.map(namesIn))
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
    const server = await startServer(findNode(), argumentsFor(file), { cwd: app, port })
    const { url } = server

    const page = await newPage()
    await page.goto(url)
    await page.locator('lantern-toolbar [data-entry="time"]').click()
    await fetch(`${url}/from-${port}`)
    await page.locator('lantern-toolbar').getByText(`/from-${port}`).waitFor()
    expect([page.problems, server.errors]).toEqual([[], ''])
  })
})

describeApps(newProject, newPage)
describeClients({ root, app, tarball, example: EXAMPLE }, newPage)
describeFirstRelease(newProject, newPage)
