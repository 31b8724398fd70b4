import { availableParallelism, cpus } from 'node:os'
import { compareBrokers } from './broker.ts'
import { compareLatency } from './latency.ts'
import { compareQueryCounts, compareRequests } from './requests.ts'
import { RUNTIMES, type Runtime } from './runtimes.ts'
import { soak } from './soak.ts'
import { compareStartUp } from './start-up.ts'

const onEachRuntime = (run: (runtime: Runtime) => Promise<void>) => async (): Promise<void> => {
  for (const runtime of RUNTIMES) await run(runtime)
}

const BENCHMARKS: Record<string, () => Promise<void>> = {
  requests: onEachRuntime(compareRequests),
  latency: onEachRuntime(compareLatency),
  'start-up': onEachRuntime(compareStartUp),
  queries: compareQueryCounts,
  broker: compareBrokers,
  soak: onEachRuntime(soak),
}

const names = Object.keys(BENCHMARKS)
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names.slice(0, -1)
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}`)
for (const name of chosen) {
  const run = BENCHMARKS[name]
  if (!run) throw new Error(`There is no benchmark "${name}". Choose from: ${names.join(', ')}.`)
  await run()
}
