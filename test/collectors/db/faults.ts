import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { DriverPatches } from '../../../collectors/db/hooks/driver-patches.ts'
import * as params from '../../../collectors/db/record/params.ts'
import { QueryLog } from '../../../collectors/db/record/query-log.ts'
import { QueryTotals } from '../../../collectors/db/record/totals.ts'
import * as analysis from '../../../collectors/db/sql/analysis.ts'
import { watchWarnings } from '../../support/app.ts'
import { start } from './fixtures/report.ts'

const POINTS = [
  [DriverPatches.prototype, ['log', 'hook']],
  [QueryLog.prototype, ['site', 'begin', 'end', 'add', 'waited', 'atomically']],
  [QueryTotals.prototype, ['began', 'ended']],
  [params, ['keepParams']],
  [analysis, ['analyze']],
].flatMap(([owner, names]) => names.map((name) => ({ owner, name })))

/** What the app gets from each step: a result, or an error. */
async function outcomesOf(steps) {
  const outcomes = []
  for (const step of steps) {
    try {
      outcomes.push({ result: await step() })
    } catch (thrown) {
      outcomes.push({ thrown: `${thrown.name}: ${thrown.message}` })
    }
  }
  return outcomes
}

/** Runs the steps while a point throws at the calls that `fails` picks by their number. */
async function sabotaged(steps, { owner, name }, fails, message?) {
  const original = owner[name]
  let calls = 0
  const spy = vi.spyOn(owner, name).mockImplementation(function (...args) {
    if (fails(calls++)) throw new Error(message)
    return original.apply(this, args)
  })
  const outcomes = await outcomesOf(steps).finally(() => spy.mockRestore())
  return { outcomes, calls }
}

/** The lines of this folder's test files in an error's stack, and in its cause's. */
function appFrames(error) {
  const own = error.stack.match(/[\w-]+\.test\.ts:\d+:\d+/g) ?? []
  return error.cause ? [...own, ...appFrames(error.cause).map((at) => `cause ${at}`)] : own
}

async function framesOf(steps) {
  const { stackTraceLimit } = Error
  const frames = []
  try {
    for (let limit = 1; limit <= 12; limit++) {
      Error.stackTraceLimit = limit
      for (const [at, step] of steps.entries()) {
        try {
          await step()
        } catch (error) {
          frames.push(...appFrames(error).map((frame) => `limit ${limit}, step ${at}: ${frame}`))
        }
      }
      expect(Error.stackTraceLimit).toBe(limit)
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
  return frames
}

/** `steps` can be repeated, and one of them at least fails. They are compared with no Lantern. */
export function testHarmless(title, steps) {
  test(`${title}: a fault at any point is reported once, and the app gets its own outcome`, async () => {
    const expected = await outcomesOf(steps)
    expect(expected.some(({ thrown }) => thrown)).toBe(true)
    expect(expected.some(({ result }) => result)).toBe(true)
    const warnings = watchWarnings()
    const report = start()
    let faults = 0
    async function inject(point, fails) {
      const message = `fault ${faults++}.`
      let run
      const { errors } = await report.profile(async () => {
        run = await sabotaged(steps, point, fails, message)
      })
      expect(run.outcomes, point.name).toEqual(expected)
      // The log has one line for a collector, however many faults follow the first.
      const said = warnings().filter((line) => /fault \d+\./.test(line))
      return { calls: run.calls, errors, said, message }
    }
    try {
      await report(() => outcomesOf(steps))
      for (const point of POINTS) {
        const { calls, errors } = await inject(point, () => false)
        expect(errors).toEqual([])
        if (calls === 0) continue
        const single = fc.sample(fc.nat(calls - 1), { seed: 12, numRuns: 3 })
        for (const fails of [() => true, ...single.map((at) => (call) => call === at)]) {
          const { errors, said, message } = await inject(point, fails)
          expect(errors, point.name).toEqual([{ collector: 'db', message }])
          expect(said, point.name).toHaveLength(1)
        }
      }
      expect(faults).toBeGreaterThan(POINTS.length)
    } finally {
      await report.close()
    }
  })

  test(`${title}: an error keeps the app's frames, however few a stack holds`, async () => {
    await outcomesOf(steps)
    const without = await framesOf(steps)
    expect(without).not.toEqual([])
    const report = start()
    let frames
    await report(async () => {
      frames = await framesOf(steps)
    }).finally(report.close)
    expect(without.filter((frame) => !frames.includes(frame))).toEqual([])
  })
}
