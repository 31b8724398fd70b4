import type { Profile } from '../profiler/profile.ts'
import { type Change, changesBetween, mayBeColdStart } from '../report/changes/index.ts'
import { inline, word } from '../report/markdown/text.ts'
import { reasonNotToResend } from '../report/resend.ts'
import type { App } from './app.ts'
import { mayBeSignedOut, repeatOf } from './credentials.ts'
import { NoAnswer } from './http.ts'

/** What came of sending one request again. The texts are Markdown. */
export interface Recheck {
  /** The new profile's id. */
  after?: string
  changes: Change[]
  /** Why it was not sent, or why its result says nothing. */
  skipped?: string
  /** It was sent without a cookie that it had. */
  lacksCookie?: boolean
}

const lacks = (names: string[]): string =>
  `it needs credentials, which are masked: pass ${names.slice(0, 3).map(word).join(' and ')} with -H`

/** With `accept`, a request that has changed is sent once more as the user's, to be the baseline. */
export async function recheck(
  app: App,
  before: Profile,
  given: Headers,
  accept: boolean,
): Promise<Recheck> {
  const reason = reasonNotToResend(before)
  if (reason) return { changes: [], skipped: reason }
  const { headers, missingHeaders, lacksCookie } = repeatOf(before, given)
  if (missingHeaders.length > 0) return { changes: [], skipped: lacks(missingHeaders) }
  const { root } = await app.history()
  const { method, url, id } = before
  const replay = () => app.request(url, { method, headers: [...headers, ['x-lantern-replay', id]] })
  try {
    const first = await replay()
    const isWarm = mayBeColdStart(before, first)
    const after = isWarm ? await replay() : first
    const changes = changesBetween(before, after, { root, isWarm })
    if (lacksCookie && mayBeSignedOut(before, after, changes)) {
      return { after: after.id, changes: [], skipped: lacks(['cookie']) }
    }
    if (accept && changes.length > 0) await app.request(url, { method, headers })
    return { after: after.id, changes, lacksCookie }
  } catch (fault) {
    if (!(fault instanceof NoAnswer)) throw fault
    const text = `${before.status} → no answer (${inline(fault.message)})`
    return { changes: [{ kind: 'status', text, worse: true }] }
  }
}
