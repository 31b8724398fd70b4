import { spawn } from 'node:child_process'
import { ensurePackages } from './packages.js'
import { run } from './programs.js'

ensurePackages()
console.log('Building.')
if (!run('node', ['scripts/build.js'])) process.exit(1)

const args = ['--import', 'tsx', 'examples/community/main.ts', ...process.argv.slice(2)]
const demo = spawn(process.execPath, args, { stdio: 'inherit' })
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => demo.kill(signal))
demo.on('exit', (code) => process.exit(code ?? 0))
