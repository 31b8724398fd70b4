import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'

const FIXTURE = join(import.meta.dirname, 'process-fixture.ts')

async function run(scenario, mode) {
  const child = spawn(process.execPath, ['--import', 'tsx', FIXTURE, scenario, mode], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: 50_000,
  })
  const [[code], stdout, stderr, profile] = await Promise.all([
    once(child, 'exit'),
    ...child.stdio.slice(1).map((stream) => text(stream)),
  ])
  const steady = (output) =>
    output.replace(/^\[lantern\].*\n/gm, '').replace(/(\(node:|Port: )\d+/g, '$1')
  const outcome = { code, stdout: steady(stdout), stderr: steady(stderr) }
  return { outcome, collectors: profile && JSON.parse(profile).collectors }
}

/** Runs a scenario with Lantern on and off, and checks that the process did the same. */
async function compare(scenario) {
  const [on, off] = await Promise.all([run(scenario, 'on'), run(scenario, 'off')])
  expect(on.outcome).toEqual(off.outcome)
  return on
}

test.each([
  ['timer', 'from a timer'],
  ['rejection', 'from a promise'],
  ['fetch', 'fetch failed'],
  ['http', "Unhandled 'error' event"],
])('an unhandled failure (%s) crashes the process as before', async (scenario, said) => {
  const { outcome } = await compare(scenario)
  expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining(said) })
})

test('an uncaught exception that the app survives is in its request', async () => {
  const { outcome, collectors } = await compare('caught')
  expect(outcome.code).toBe(0)
  expect(collectors.errors.errors).toMatchObject([
    { origin: 'uncaught', message: 'from a timer', frames: [{ file: FIXTURE, user: true }] },
  ])
  const { source, line } = collectors.errors.errors[0].frames[0]
  expect(source.code.split('\n')[line - source.firstLine]).toContain('throw new Error')
})

test('logs and warnings are printed exactly as before, and recorded once', async () => {
  const { outcome, collectors } = await compare('print')
  expect(outcome.stdout).toContain('"token":"printed"')
  expect(outcome.stderr).toContain('Warning: careful')
  expect(collectors.logs.levels).toEqual({ info: 6, warn: 1, error: 1, trace: 1, dump: 1 })
  expect(collectors.errors.warnings).toMatchObject([{ message: 'careful' }])
})
