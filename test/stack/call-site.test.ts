import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { defineCollector } from 'hono-lantern'
import { afterAll, expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'

const dir = scratchFolder(afterAll)
const app = join(dir, 'app.ts')
writeFileSync(
  app,
  `import { Hono } from 'hono'
import { defineCollector, stackFrames } from 'hono-lantern'
import { profile } from 'hono-lantern/testing'
import { lantern } from 'hono-lantern'
interface Padding {
  that: 'moves the lines of the compiled code'
}
const probe = defineCollector({ name: 'probe', start: (_c, scope) => ({ scope, found: [] as unknown[] }), collect: (_c, state) => state.found })
const app = new Hono().use(lantern({ enabled: false, collectors: { probe } })).get('/', (c) => {
  const { scope, found } = probe.state()!
  found.push(scope.callSite() ?? null, stackFrames(new Error()).find((frame) => frame.user) ?? null)
  return c.text('ok')
})
profile(app, '/').then(({ profile }) => console.log(JSON.stringify(profile.collectors.probe)))
`,
)

function bundled(name, options) {
  const outfile = join(dir, 'out', name)
  const tsconfig = 'tsconfig.json'
  buildSync({
    entryPoints: [app],
    outfile,
    tsconfig,
    bundle: true,
    platform: 'node',
    format: 'esm',
    logLevel: 'error',
    ...options,
  })
  return outfile
}

const run = (...args) => JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }))

test.each([
  ['under tsx', () => ['--import', 'tsx', app]],
  ['in a bundle with a map file', () => [bundled('file.mjs', { sourcemap: true })]],
  [
    'in a minified bundle with an inline map',
    () => [bundled('inline.mjs', { sourcemap: 'inline', minify: true })],
  ],
  [
    'with --enable-source-maps',
    () => ['--enable-source-maps', bundled('flag.mjs', { sourcemap: true })],
  ],
  ['in a CommonJS bundle', () => [bundled('common.cjs', { sourcemap: true, format: 'cjs' })]],
])('the line is the source line %s', (_, args) => {
  expect(run(...args())).toMatchObject([
    { file: app, line: 11 },
    { file: app, line: 11 },
  ])
})

test('in a bundle with no source map, no site is guessed', () => {
  expect(run(bundled('plain.mjs', {}))).toEqual([null, null])
})

test("work that a package's handler does is not blamed on a middleware that awaits it", async () => {
  const probe = defineCollector({
    name: 'probe',
    start: (_, scope) => ({ scope }),
    collect: (_, state) => state.site ?? null,
  })
  // Evaluated code has no file, so it stands for a package here.
  const handler = new Function(
    'probe',
    'return async (c) => { await 0; const state = probe.state(); state.site = state.scope.callSite(); return c.text("ok") }',
  )(probe)
  const site = await serveApp(
    lanternApp({ collectors: { probe } })
      .use(async (_, next) => await next())
      .get('/', handler),
  )
  expect((await site.profile('/')).collectors.probe).toBeNull()
})
