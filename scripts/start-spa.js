import { ensurePackages } from './packages.js'
import { supervise } from './supervise.js'

ensurePackages()
ensurePackages('examples/spa')
await (await import('./ensure-ui.js')).ensureUi()
supervise(['--import', 'tsx', 'examples/spa/main.ts'])
