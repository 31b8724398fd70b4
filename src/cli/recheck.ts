import type { Profile, ProfileSummary } from '../profiler/profile.ts'
import { type Change, changesBetween, mayBeColdStart } from '../report/changes/index.ts'
import { inline, word } from '../report/markdown/text.ts'
import { costlyEffectOf, costlyEffectUnder, reasonNotToResend } from '../report/resend.ts'
import type { App } from './app.ts'
import { isRefused, repeatOf } from './credentials.ts'
import { NoAnswer } from './http.ts'

/** What came of sending one request again. The texts are Markdown. */
export interface Recheck {
  /** The new profile's id. */
  after?: string
  changes: Change[]
  /** Why it was not sent, or why its result says nothing. */
  skipped?: string
  /** The masked headers that it was sent without. */
  sentWithout?: string[]
}

interface RecheckOptions {
  /** From `-H`. */
  given: Headers
  /** A request that has changed is sent once more as the user's, to be the baseline. */
  accept: boolean
  /** The whole history, newest first. */
  summaries: ProfileSummary[]
}

export const headerNames = (names: string[]): string => names.slice(0, 3).map(word).join(' and ')

/** Its latest replay counts too: an edit may have added the effect since the user's own run. */
async function costlyEffect(
  app: App,
  { id, url }: Profile,
  summaries: ProfileSummary[],
): Promise<string | undefined> {
  const history = await app.history()
  const runs = [
    summaries.find((it) => it.id === id),
    summaries.find((it) => it.replayOf === id && it.url === url),
  ]
  for (const run of runs) {
    const effect = run && (await costlyEffectUnder(run, summaries, (id) => history.get(id)))
    if (effect) return effect
  }
  return undefined
}

export async function recheck(
  app: App,
  before: Profile,
  { given, accept, summaries }: RecheckOptions,
): Promise<Recheck> {
  const reason = reasonNotToResend(before) ?? (await costlyEffect(app, before, summaries))
  if (reason) return { changes: [], skipped: reason }
  const { headers, missing } = repeatOf(before, given)
  const { root } = await app.history()
  const { method, url, id } = before
  const replay = () => app.request(url, { method, headers: [...headers, ['x-lantern-replay', id]] })
  try {
    const first = await replay()
    const mayRepeat = !costlyEffectOf(first)
    const isWarm = mayRepeat && mayBeColdStart(before, first)
    const after = isWarm ? await replay() : first
    const changes = changesBetween(before, after, { root, isWarm })
    if (missing.length > 0 && isRefused(before, after)) {
      const skipped = `it needs credentials, which are masked: pass ${headerNames(missing)} with -H`
      return { after: after.id, changes: [], skipped }
    }
    if (accept && mayRepeat && changes.length > 0) await app.request(url, { method, headers })
    return { after: after.id, changes, sentWithout: missing }
  } catch (fault) {
    if (!(fault instanceof NoAnswer)) throw fault
    const text = `${before.status} → no answer (${inline(fault.message)})`
    return { changes: [{ kind: 'status', text, worse: true }] }
  }
}
