import { rmSync } from 'node:fs'
import { buildCommonJs } from './build-commonjs.js'
import { buildServer } from './build-server.js'
import { buildUi } from './build-ui.js'
import { buildWorker } from './build-worker.js'
import { run } from './programs.js'

for (const folder of ['dist/src', 'dist/collectors', 'dist/cjs', 'dist/worker'])
  rmSync(folder, { recursive: true, force: true })
if (!run('node', ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'])) process.exit(1)
await buildServer()
buildCommonJs()
await buildWorker()
await buildUi()
