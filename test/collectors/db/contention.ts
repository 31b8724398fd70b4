import { expect } from 'vitest'
import { gate } from '../../support/app.ts'
import { lineAt, profiled } from './harness.ts'

const REQUESTS = 20

/**
 * Makes twenty requests that all want a pool's one connection at the same moment. `work(mark)`
 * must run two statements with that mark as their value, from lines that contain `// here`.
 */
export async function expectOwnQueries(work, { waits = true } = {}) {
  const run = await profiled()
  let arrived = 0
  const { open, opened } = gate()
  let since
  let elapsed
  const profiles = await Promise.all(
    Array.from({ length: REQUESTS }, (_, at) =>
      run(async () => {
        if (++arrived === REQUESTS) open()
        await opened
        since ??= performance.now()
        await work(`request ${at}`)
        elapsed = performance.now() - since
      }),
    ),
  )
  for (const [at, { queries }] of profiles.entries()) {
    expect(queries.map(({ params }) => params[0])).toEqual([`request ${at}`, `request ${at}`])
    for (const { site } of queries) expect(lineAt(site)).toContain('// here')
  }
  if (!waits) return
  // One connection runs one statement at a time, so without the waits their times fit end to end.
  const total = profiles.reduce((sum, { durationMs }) => sum + durationMs, 0)
  expect(total).toBeLessThan(elapsed)
  expect(profiles.filter(({ waitMs }) => waitMs > 0).length).toBeGreaterThanOrEqual(REQUESTS - 1)
}
