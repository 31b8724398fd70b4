import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { alternate, median, ratio } from './rounds.ts'
import { ENVIRONMENT, type Runtime } from './runtimes.ts'

const PROGRAM = fileURLToPath(new URL('./start-up-program.js', import.meta.url))
/** Bun keeps what it has transpiled in the user's home folder, which this environment does not name. */
const BUN_RUNTIME_TRANSPILER_CACHE_PATH = fileURLToPath(new URL('./bun-cache', import.meta.url))

export async function compareStartUp({ name, path }: Runtime): Promise<void> {
  const hono = { development: [] as number[], production: [] as number[] }
  const lantern = await alternate(['development', 'production'], async (NODE_ENV) => {
    const env = { ...ENVIRONMENT, NODE_ENV, BUN_RUNTIME_TRANSPILER_CACHE_PATH }
    const [honoMs, lanternMs] = JSON.parse(execFileSync(path, [PROGRAM], { env, encoding: 'utf8' }))
    hono[NODE_ENV].push(honoMs)
    return lanternMs
  })
  console.log(`\n${name}: importing Lantern and calling lantern(), in a new process`)
  const rows = (['development', 'production'] as const).map((mode) => {
    // The first was the round that warms up.
    const baseline = hono[mode].slice(1)
    const row = {
      ms: median(lantern[mode]).toFixed(1),
      'importing Hono, ms': median(baseline).toFixed(1),
      'against that': ratio(lantern[mode], baseline),
    }
    return [mode, row]
  })
  console.table(Object.fromEntries(rows))
}
