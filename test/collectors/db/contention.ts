import { expect } from 'vitest'
import { lineAt, profiled } from './harness.ts'

const REQUESTS = 20

/**
 * Makes twenty requests that all want a pool's one connection at the same moment. `work(mark)`
 * must run two statements with that mark as their value, from lines that contain `// here`.
 */
export async function expectOwnQueries(work, { waits = true } = {}) {
  const run = await profiled()
  let arrived = 0
  let open
  const gate = new Promise((resolve) => {
    open = resolve
  })
  const profiles = await Promise.all(
    Array.from({ length: REQUESTS }, (_, at) =>
      run(async () => {
        if (++arrived === REQUESTS) open()
        await gate
        await work(`request ${at}`)
      }),
    ),
  )
  for (const [at, { queries }] of profiles.entries()) {
    expect(queries.map(({ params }) => params[0])).toEqual([`request ${at}`, `request ${at}`])
    for (const { site } of queries) expect(lineAt(site)).toContain('// here')
  }
  if (!waits) return
  // One connection runs one statement at a time, so the waits add up to far more than the work.
  const sum = (field) => profiles.reduce((total, data) => total + data[field], 0)
  expect(sum('waitMs')).toBeGreaterThan(sum('durationMs'))
}
