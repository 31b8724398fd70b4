import assert from 'node:assert/strict'
import { VARIANTS, type Variant } from './protocol.ts'
import type { Runtime } from './runtimes.ts'
import { Subject } from './subject.ts'

const STEP = 10_000
const STEPS = 10
const LIMIT_MB = 64

/** The heap and buffers in MB, after a full collection, every 10,000 requests. */
async function heapLevels(variant: Variant, runtime: Runtime): Promise<number[]> {
  const subject = await Subject.start(variant, runtime)
  const levels: number[] = []
  for (let step = 1; step <= STEPS; step++) {
    await subject.load('/json', STEP / 2)
    await subject.load('/page', STEP / 2)
    const { heapBytes = Number.NaN, recorded } = await subject.read(true)
    assert.equal(recorded, variant === 'bare' ? 0 : step * STEP)
    levels.push(heapBytes / 1024 / 1024)
  }
  subject.stop()
  return levels
}

export async function soak(runtime: Runtime): Promise<void> {
  const bare = await heapLevels('bare', runtime)
  const table: Record<string, Record<string, string>> = {}
  let worst = 0
  for (const variant of ['lean', 'defaults'] as const) {
    for (const [step, level] of (await heapLevels(variant, runtime)).entries()) {
      const above = level - (bare[step] as number)
      const row = `${((step + 1) * STEP).toLocaleString('en')} requests`
      table[row] = { ...table[row], [VARIANTS[variant]]: above.toFixed(1) }
      worst = Math.max(worst, above)
    }
  }
  console.log(`\n${runtime.name}: heap and buffers above the bare app, in MB`)
  console.table(table)
  assert.ok(worst < LIMIT_MB, `The heap rose ${worst.toFixed(1)} MB above the bare app's.`)
}
