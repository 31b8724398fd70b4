import { rmSync, symlinkSync } from 'node:fs'
import { resolve } from 'node:path'
import { ensureTestPackages } from './packages.js'
import { run } from './programs.js'

await ensureTestPackages()
if (!run('node', ['scripts/build.js'])) process.exit(1)

// The benchmarks run on plain Node against the built package, as an installed copy would.
const { build } = await import('esbuild')
await build({
  entryPoints: ['bench/main.ts', 'bench/server.ts', 'bench/broker-calls.ts'],
  outdir: '.scratch/bench',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  sourcemap: true,
  tsconfigRaw: {},
})
// SQLite, and the libraries that Lantern is compared with, are among the tests' packages.
rmSync('.scratch/bench/node_modules', { force: true })
symlinkSync(resolve('test/node_modules'), '.scratch/bench/node_modules', 'junction')
process.exit(run('node', ['.scratch/bench/main.js', ...process.argv.slice(2)]) ? 0 : 1)
