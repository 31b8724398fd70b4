import { ensureNode24 } from './node24.js'
import { ensurePackages, ensureSqlite } from './packages.js'
import { installSystemPackages, run } from './programs.js'
import { findServer, SERVERS } from './servers.js'

const VITEST = ['node_modules/vitest/vitest.mjs', 'run']

function step(title, command, args, env) {
  console.log(`\n== ${title}`)
  if (run(command, args, env)) return
  console.error(`\n${title} failed.`)
  process.exit(1)
}

function missing(what) {
  console.warn(
    `${what} could not be installed${process.env.CI ? '.' : ', so its tests are skipped.'}`,
  )
  if (process.env.CI) process.exit(1)
}

ensurePackages()
ensurePackages('test')
ensureSqlite()

// It imports a package, so it can load only now.
const { findChromium } = await import('./chromium.js')
if (!findChromium()) installSystemPackages(['chromium'])
if (!findChromium()) step('Downloading Chromium', 'npx', ['playwright-core', 'install', 'chromium'])

const { findFirefox } = await import('./firefox.js')
if (!findFirefox()) installSystemPackages(['firefox-esr'])
if (!findFirefox()) missing('Firefox')

const absent = () => Object.keys(SERVERS).filter((name) => !findServer(name))
if (absent().length > 0) installSystemPackages(absent().map((name) => SERVERS[name].systemPackage))
absent().forEach(missing)

const node24 = ensureNode24()
if (!node24) missing('Node 24')

const filters = process.argv.slice(2)
step('Biome', 'npx', ['biome', 'ci', '--error-on-warnings'])
step('Types', 'npx', ['tsc'])
step('Build', 'node', ['scripts/build.js'])
step('Script sizes', 'node', ['scripts/check-size.js'])
step('Tests', 'node', [...VITEST, ...filters], { NODE_24: node24 ?? '' })
if (node24) {
  step('Tests on Node 24 with Hono 5', node24, [
    ...VITEST,
    '--mode=latest',
    ...(filters.length > 0 ? ['--passWithNoTests', ...filters] : []),
  ])
}
