import { cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { ensureTestPackages } from './packages.js'
import { run } from './programs.js'

await ensureTestPackages()
if (!run('node', ['scripts/build.js'])) process.exit(1)

// The benchmarks are an app of their own, in which the built package is installed.
const APP = '.scratch/bench/app'
const PROGRAMS = ['main', 'server', 'broker-calls', 'start-up-program']
rmSync('.scratch/bench', { recursive: true, force: true })
mkdirSync(APP, { recursive: true })
writeFileSync(`${APP}/package.json`, '{ "type": "module" }')
// Bun would follow the `paths` of the project's own, and run the sources in place of the package.
writeFileSync(`${APP}/tsconfig.json`, '{}')
for (const part of ['package.json', 'dist']) {
  cpSync(part, `${APP}/node_modules/hono-lantern/${part}`, { recursive: true })
}
// SQLite, and the libraries that Lantern is compared with, are among the tests' packages.
symlinkSync(resolve('test/node_modules'), '.scratch/bench/node_modules', 'junction')

const { build } = await import('esbuild')
await build({
  entryPoints: PROGRAMS.map((name) => `bench/${name}.ts`),
  outdir: APP,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  sourcemap: true,
  tsconfigRaw: {},
})
const { findRuntime } = await import('./runtimes.js')
const env = { BENCH_BUN: findRuntime('bun') }
process.chdir(APP)
process.exit(run('node', ['main.js', ...process.argv.slice(2)], env) ? 0 : 1)
