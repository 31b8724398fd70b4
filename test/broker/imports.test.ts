import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, it, onTestFinished } from 'vitest'
import { ROOT } from './compilers.ts'

const BUNDLE = { bundle: true, platform: 'node', format: 'esm', absWorkingDir: ROOT } as const

it('imports nothing but the events, the option validator, Hono and Node', async () => {
  const entryPoints = ['src/broker/index.ts']
  const { metafile } = await build({ ...BUNDLE, entryPoints, metafile: true, write: false })
  const files = Object.keys(metafile.inputs)
  expect(files).toContain('src/events/bus.ts')
  const validator = ['src/options/check.ts', 'src/options/rules.ts']
  const allowed = /^(src\/(broker|events|hono|input)|(.*\/)?node_modules\/hono)\//
  expect(files.filter((file) => !allowed.test(file)).sort()).toEqual(validator)
})

it('runs without BullMQ, and names the install command once it is needed', async () => {
  const dir = mkdtempSync(join(tmpdir(), 'lantern-broker-'))
  onTestFinished(() => rmSync(dir, { recursive: true }))
  const contents = `
    import { bullQueue, createBroker } from './src/broker/index.ts'
    const broker = createBroker({ queue: bullQueue({ connection: { path: 'absent.sock' } }) })
    broker.register({ name: 'a', service: () => 'answered' })
    console.log(await broker.service('a').run())
    await broker.queue('a', 'run', []).catch((error) => console.log(error.message))
    await broker.work().catch((error) => console.log(error.message))
    await broker.close()`
  const outfile = join(dir, 'app.mjs')
  await build({ ...BUNDLE, stdin: { contents, resolveDir: ROOT }, outfile, minify: true })
  const { stdout, status } = spawnSync(process.execPath, [outfile], { cwd: dir, encoding: 'utf8' })
  const hint = expect.stringContaining('npm install bullmq ioredis')
  expect([status, ...stdout.trim().split('\n')]).toEqual([0, 'answered', hint, hint])
})

it.each([
  ['broker', ['registry', 'calls', 'queue', 'http']],
  ['mvc', ['config', 'container', 'routing', 'controllers', 'cycle', 'forms', 'plugins']],
])('in src/%s, a folder loads only those before it in %j', async (layer, order) => {
  const entryPoints = [`src/${layer}/index.ts`]
  const { metafile } = await build({ ...BUNDLE, entryPoints, metafile: true, write: false })
  const rank = (file) => order.findIndex((folder) => file.startsWith(`src/${layer}/${folder}/`))
  const edges = Object.entries(metafile.inputs)
    .filter(([file]) => rank(file) >= 0)
    .flatMap(([file, { imports }]) => imports.map(({ path }) => [file, path]))
  expect(edges.length).toBeGreaterThan(0)
  expect(edges.filter(([from, to]) => rank(to) > rank(from))).toEqual([])
})
