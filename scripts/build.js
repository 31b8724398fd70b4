import { rmSync } from 'node:fs'
import { buildCommonJs } from './build-commonjs.js'
import { writeLicenses } from './build-licenses.js'
import { buildServer } from './build-server.js'
import { buildUi } from './build-ui.js'
import { buildWorker } from './build-worker.js'
import { run } from './programs.js'

for (const folder of ['dist/src', 'dist/collectors', 'dist/cjs', 'dist/worker'])
  rmSync(folder, { recursive: true, force: true })
// `npm run typecheck` checks the types. That takes longer, and needs the optional peers.
const declarations = ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck']
if (!run('node', declarations)) process.exit(1)
const serverFiles = await buildServer()
buildCommonJs()
await buildWorker()
writeLicenses([...serverFiles, ...(await buildUi())])
