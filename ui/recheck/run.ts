// One round of rechecks, against one start of the server.
import { isWorse } from '../../src/report/changes/index.ts'
import type { Settings } from '../../src/server/settings.ts'
import { api } from '../client/index.ts'
import { type Check, isRegression, save, tab } from './checks.ts'
import { type Resent, resend } from './resend.ts'

/** How long a server that has gone away is given to show that it was only restarting. */
const COMEBACK_MS = 3000
const RETRY_MS = 250

/** The request during which the server last went away. */
let suspect: string | undefined

export const pause = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms))

/** When the server that answers now has started, or 0 if none does. */
export const askServerStart = (): Promise<number> =>
  api<Settings>('settings').then(
    ({ startedAt }) => startedAt,
    () => 0,
  )

async function awaitServer(): Promise<number> {
  for (let waited = 0; ; waited += RETRY_MS) {
    const start = await askServerStart()
    if (start || waited >= COMEBACK_MS) return start
    await pause(RETRY_MS)
  }
}

function record(check: Check, { baseline, ifDown, ...outcome }: Resent): void {
  // It was dismissed while the round ran.
  if (outcome.before !== check.baseline) return
  // A regression that could not be rechecked is not known to be fixed.
  const { skipped } = outcome
  const stands = skipped && isRegression(check) && !baseline
  check.outcome = stands ? { ...outcome, ...check.outcome, skipped } : outcome
  if (baseline && !isWorse(outcome.changes)) check.baseline = baseline
}

/** Sends the requests one by one. If it is cut short, by a restart or by `signal`, nothing changes. */
export async function runChecks(serverStart: number, signal: AbortSignal): Promise<void> {
  const results = new Map<Check, Resent>()
  let latestStart = serverStart
  for (const check of tab.checks) {
    if (latestStart !== serverStart) {
      results.set(check, { before: check.baseline, changes: [], skipped: 'the server went down' })
      continue
    }
    const result = await resend(check.baseline)
    if (result.ifDown) latestStart = await awaitServer()
    if (signal.aborted) return
    const wentDown = latestStart !== serverStart
    // Once may be another edit. Twice, and it is this request that crashes a supervised server.
    if (wentDown && latestStart && suspect !== check.key) {
      suspect = check.key
      return
    }
    results.set(check, (wentDown && result.ifDown) || result)
  }
  suspect = undefined
  for (const [check, result] of results) record(check, result)
  tab.serverStart = Math.max(serverStart, latestStart)
  tab.checkedAt = Date.now()
  save()
}
