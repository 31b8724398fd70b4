import { ensureNode24 } from './node24.js'
import { ensureTestPackages } from './packages.js'
import { findProgram, installSystemPackages, run } from './programs.js'
import { findServer, SERVERS } from './servers.js'

const VITEST = ['node_modules/vitest/vitest.mjs', 'run']
const LATEST = 'Tests on Node 24 with Hono 5'
const PLAYWRIGHT = 'test/node_modules/playwright-core/cli.js'

function attempt(title, command, args, env) {
  console.log(`\n== ${title}`)
  return run(command, args, env)
}

function fail(title) {
  console.error(`\n${title} failed.`)
  process.exit(1)
}

const step = (title, ...command) => attempt(title, ...command) || fail(title)

function missing(what) {
  console.warn(
    `${what} could not be installed${process.env.CI ? '.' : ', so its tests are skipped.'}`,
  )
  if (process.env.CI) process.exit(1)
}

// better-sqlite3 compiles while the rest is installed.
const compiled = ensureTestPackages()

// It imports a package, so it can load only now.
const { findChromium, HEADLESS_SHELL } = await import('./chromium.js')
if (!process.env.CHROMIUM_PATH && !findProgram([HEADLESS_SHELL]))
  installSystemPackages([HEADLESS_SHELL])
if (!findChromium()) installSystemPackages(['chromium'])
if (!findChromium()) step('Downloading Chromium', 'node', [PLAYWRIGHT, 'install', 'chromium'])

const { findFirefox } = await import('./firefox.js')
if (!findFirefox()) installSystemPackages(['firefox-esr'])
if (!findFirefox()) missing('Firefox')

const absent = () => Object.keys(SERVERS).filter((name) => !findServer(name))
if (absent().length > 0) installSystemPackages(absent().map((name) => SERVERS[name].systemPackage))
absent().forEach(missing)

const node24 = ensureNode24()
if (!node24) missing('Node 24')

await compiled

step('Biome', 'npx', ['biome', 'ci', '--error-on-warnings'])
step('Types', 'npx', ['tsc'])
step('Types of the benchmarks', 'npx', ['tsc', '-p', 'bench'])
step('Build', 'node', ['scripts/build.js'])
step('Script sizes', 'node', ['scripts/check-size.js'])

// The whole suite runs last, and whatever came of the shorter pass, so its summary ends the output.
const filters = process.argv.slice(2)
const latest = ['--mode=latest', ...(filters.length > 0 ? ['--passWithNoTests', ...filters] : [])]
const latestPassed = !node24 || attempt(LATEST, node24, [...VITEST, ...latest])
step('All tests', 'node', [...VITEST, ...filters], { NODE_24: node24 ?? '' })
if (!latestPassed) fail(LATEST)
