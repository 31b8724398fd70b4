// Sends one request again, and judges the answer.
import type { Profile } from '../../src/profiler/profile.ts'
import { changesBetween, mayBeColdStart } from '../../src/report/changes/index.ts'
import { exchangeOf } from '../../src/report/exchange.ts'
import { messageOf } from '../../src/report/format.ts'
import { costlyEffectUnder, isSignedIn, reasonNotToResend } from '../../src/report/resend.ts'
import { state } from '../client/index.ts'
import { planReplay } from '../replay/plan.ts'
import { rememberedHeader } from '../replay/remembered-headers.ts'
import { buildRequest } from '../replay/request.ts'
import { sendReplay } from '../replay/send.ts'
import { loadProfile, type Outcome } from './checks.ts'

const TIMEOUT_MS = 15_000

export interface Resent extends Outcome {
  /** The run to compare with from now on, unless this one is a regression. */
  baseline?: string | undefined
  /** If the attempt failed: the outcome to report should the server turn out to be down. */
  ifDown?: Outcome
}

/** Why the answer may differ for want of credentials, and not because of the edit. */
function credentialTrouble(
  before: Profile,
  after: Profile,
  filledIn: string[],
): string | undefined {
  if (after.status >= 500 || (after.status === 404 && !after.route)) return undefined
  if (isSignedIn(before) && !isSignedIn(after)) return 'its session has ended. Sign in again'
  if (after.status === before.status || ![401, 403].includes(after.status)) return undefined
  if (filledIn.length > 0) return `the ${filledIn[0]} header that you gave Replay was refused`
  return exchangeOf(before) ? undefined : 'its headers were not recorded'
}

async function costlyEffect(id: string): Promise<string | undefined> {
  const summary = state.summaries.find((it) => it.id === id)
  const load = (id: string) => loadProfile(id).catch(() => undefined)
  return summary && costlyEffectUnder(summary, state.summaries, load)
}

export async function resend(id: string): Promise<Resent> {
  const skip = (skipped: string): Outcome => ({ before: id, changes: [], skipped })
  const before = await loadProfile(id).catch(() => undefined)
  if (!before) return skip('its profile has expired. Reload the page')
  const reason = reasonNotToResend(before) ?? (await costlyEffect(id))
  if (reason) return skip(reason)
  const plan = planReplay(before, location.hostname)
  const missing = plan.unknownHeaders.find((name) => !rememberedHeader(name))
  if (missing)
    return skip(`it needs its ${missing} header, which is masked. Give it to Replay once`)
  const answers = plan.unknownHeaders.map((name, at) => [`header-${at}`, rememberedHeader(name)])

  const signal = AbortSignal.timeout(TIMEOUT_MS)
  const send = async (): Promise<Profile> =>
    loadProfile(await sendReplay(id, buildRequest(plan, Object.fromEntries(answers)), { signal }))
  try {
    const first = await send()
    const became = reasonNotToResend(first)
    if (became) return { ...skip(became), baseline: first.id }
    const isWarm = mayBeColdStart(before, first)
    const after = isWarm ? await send() : first
    const changes = changesBetween(before, after, { isWarm })
    const trouble = changes.length > 0 && credentialTrouble(before, after, plan.unknownHeaders)
    if (trouble) return skip(trouble)
    const baseline = changes.length > 0 || before.status === 304 ? after.id : id
    return { before: id, after: after.id, changes, baseline }
  } catch (fault) {
    const text = `${before.status} → no answer`
    const ifDown: Outcome = { before: id, changes: [{ kind: 'status', text, worse: true }] }
    // `fetch` rejects with a TypeError. Any other failure is one of CORS or of Lantern's options.
    const isUnanswered = signal.aborted || fault instanceof TypeError
    return { ...(isUnanswered ? ifDown : skip(messageOf(fault).replace(/\.$/, ''))), ifDown }
  }
}
