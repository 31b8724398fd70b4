import { ensurePackages } from './packages.js'
import { run } from './programs.js'
import { supervise } from './supervise.js'

ensurePackages()
console.log('Building.')
if (!run('node', ['scripts/build.js'])) process.exit(1)
supervise(['--import', 'tsx', 'examples/community/main.ts', ...process.argv.slice(2)])
