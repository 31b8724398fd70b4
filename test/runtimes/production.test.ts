import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as esbuild from 'esbuild'
import * as core from 'hono-lantern'
import * as collectors from 'hono-lantern/collectors'
import * as vite from 'vite'
import { describe, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { useProject } from './project.ts'
import { ENV } from './server.ts'
import { bundleWorker } from './workerd/bundle.js'
import { DATES, settingsOf, startWorker } from './workerd/worker.ts'

const project = useProject()
const { folder } = project

function write(name, imports, line) {
  const code = `import { Hono } from 'hono'
${imports}
const app = new Hono()
${line}
app.get('/', (c) => c.text('Albums'))
export default app`
  writeFileSync(join(folder, name), code)
  return name
}

const IMPORT = "import { lantern } from 'hono-lantern'"
const behindTest = (statement) => `if (process.env.NODE_ENV !== 'production') ${statement}`

describe('a Worker', () => {
  const entry = 'worker-exports.ts'
  const NO_NODE = { date: DATES.old, flags: [] }

  test('grows by under 5 KB in production, and needs nothing of Node', async () => {
    const bundle = (entry) =>
      bundleWorker(folder, settingsOf({ ...NO_NODE, entry, nodeEnv: 'production' }))
    const without = await bundle(write('without.js', '', ''))
    const withLine = await bundle(write('with.js', IMPORT, 'app.use(lantern())'))
    expect(withLine.length - without.length).toBeLessThan(5000)
    expect(await bundle(entry)).not.toMatch(/node:|#ui-assets|_lantern\//)
  })

  test.each([
    ['built for production', { nodeEnv: 'production', ...NO_NODE }, undefined],
    [
      'built for production, whatever its options and variables say',
      { nodeEnv: 'production', options: { enabled: true }, vars: { NODE_ENV: 'development' } },
      'not part of',
    ],
    ['whose variables say production', { date: DATES.old, vars: { NODE_ENV: 'production' } }],
    ['built with no NODE_ENV', { nodeEnv: undefined }, 'NODE_ENV is "undefined"'],
    ['without nodejs_compat', NO_NODE, 'Add "nodejs_compat"'],
  ])('%s starts, and hooks nothing', async (_, settings, advice) => {
    const server = await startWorker(project, { entry, ...settings })
    const { headers, text } = await server.raw('/')
    expect(JSON.parse(text)).toEqual({
      names: [Object.keys(core).sort(), Object.keys(collectors).sort()],
      values: [1, 2, true],
      block: { type: 'table', rows: [] },
      state: null,
    })
    expect(headers['x-hooked']).toBe('0')
    expect(headers).not.toHaveProperty('x-lantern-profile')
    expect((await server.raw('/_lantern')).status).toBe(404)
    if (advice) await expect.poll(server.output).toContain(advice)
    else expect(server.output()).not.toContain('[lantern] Off')
  })

  test('in development has every export, and closes without a fault', async () => {
    const server = await startWorker(project, { entry })
    const response = await server.fetch('/')
    expect(response.headers.get('x-hooked')).toBe('4')
    expect(await response.json()).toMatchObject({ values: [1, 2, true], state: [] })
    expect((await server.profileOf(response)).collectors.db.count).toBe(1)
    expect((await server.raw('/close')).text).toBe('"closed"')
    expect(server.output()).toContain('fileStore() does not work in a Worker')
    expect(server.output()).not.toMatch(/failed|does not know/)
  })
})

const define = { 'process.env.NODE_ENV': '"production"' }
const BUNDLERS = {
  async esbuild(entry) {
    const options = { bundle: true, write: false, platform: 'node', format: 'esm', define }
    const built = await esbuild.build({ entryPoints: [join(folder, entry)], ...options })
    return built.outputFiles[0].text
  },
  'bun build'(entry) {
    const args = ['build', entry, '--target=bun', '--define', 'process.env.NODE_ENV="production"']
    return execFileSync(findRuntime('bun'), args, { cwd: folder, env: ENV, encoding: 'utf8' })
  },
  async Vite(entry) {
    const { output } = await vite.build({
      root: folder,
      configFile: false,
      logLevel: 'error',
      define,
      ssr: { noExternal: true },
      build: { ssr: entry, write: false },
    })
    return output.map(({ code }) => code).join('')
  },
}

test.each(Object.entries(BUNDLERS))(
  'with %s, an import behind a NODE_ENV test adds under 2 KB',
  async (_, bundle) => {
    const without = await bundle(write('without.js', '', ''))
    const forms = [
      write('static.js', IMPORT, behindTest('app.use(lantern())')),
      write('dynamic.js', '', behindTest("app.use((await import('hono-lantern')).lantern())")),
    ]
    for (const entry of forms) {
      const added = (await bundle(entry)).length - without.length
      expect(added, entry).toBeLessThan(2000)
    }
  },
)

test('what an app calls from its own code is bundled without the profiler', async () => {
  const names = 'dump, measure, recordQuery, watchDatabase'
  const imports = `import { ${names} } from 'hono-lantern'`
  const without = await BUNDLERS.esbuild(write('without.js', '', ''))
  const code = await BUNDLERS.esbuild(write('in-app.js', imports, `console.log(${names})`))
  expect(code.length - without.length).toBeLessThan(30_000)
})

test("the docs' dynamic import runs in production where Lantern is not installed", () => {
  const docs = readFileSync('docs/production.md', 'utf8')
  const [snippet] = /^if \(process\.env.*\{\n( {2}.*\n)+\}$/m.exec(docs)
  const code = `const app = { use: () => console.log('on') }\n${snippet}\nconsole.log('started')`
  const run = (cwd, NODE_ENV) =>
    execFileSync(process.execPath, ['--input-type=module', '-e', code], {
      cwd,
      env: { ...ENV, NODE_ENV },
      encoding: 'utf8',
    })
  expect(run(join(folder, '..'), 'production')).toBe('started\n')
  expect(run(folder, 'development')).toBe('on\nstarted\n')
})
