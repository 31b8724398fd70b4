import { ensurePackages } from './packages.js'
import { supervise } from './supervise.js'

ensurePackages()
// tsx watches what the server imports. Its restart also rebuilds the UI, so `ui` is watched too.
supervise([
  'node_modules/tsx/dist/cli.mjs',
  'watch',
  '--clear-screen=false',
  '--include=ui',
  '--exclude=dist/**',
  'scripts/dev-server.js',
])
