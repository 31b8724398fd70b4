import { availableParallelism, cpus } from 'node:os'
import { compareBrokers } from './broker.ts'
import { compareQueryCounts, compareRequests } from './requests.ts'
import { soak } from './soak.ts'

const BENCHMARKS: Record<string, () => Promise<void>> = {
  requests: compareRequests,
  queries: compareQueryCounts,
  broker: compareBrokers,
  soak,
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ['requests', 'queries', 'broker']
console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`)
for (const name of chosen) {
  const run = BENCHMARKS[name]
  if (!run)
    throw new Error(
      `There is no benchmark "${name}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`,
    )
  await run()
}
