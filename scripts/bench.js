import { ensurePackages, ensureSqlite } from './packages.js'
import { run } from './programs.js'

ensurePackages()
ensureSqlite()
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
process.exit(run('node', ['.scratch/bench/main.js', ...process.argv.slice(2)]) ? 0 : 1)
