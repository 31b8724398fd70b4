import type { ProfileSummary } from '../profiler/profile.ts'
import { isRedirect } from '../report/relations.ts'

const STATIC_FILE = /\.(avif|css|gif|ico|jpe?g|m?js|map|png|svg|ttf|webp|woff2?)$/i

/**
 * The user's last run of each GET and HEAD, newest first. Replays do not count, so a regression
 * that one of them has shown is still a difference the next time.
 */
export function baselinesOf(summaries: ProfileSummary[]): ProfileSummary[] {
  const byId = new Map(summaries.map((summary) => [summary.id, summary]))
  const latest = new Map<string, ProfileSummary>()
  for (const summary of summaries) {
    const { kind, method, url, status, replayOf, parentId } = summary
    if (kind !== 'http' || !['GET', 'HEAD'].includes(method) || replayOf) continue
    // A websocket's upgrade must not stand in for a plain GET of the same URL.
    if (status === 101) continue
    if (STATIC_FILE.test(url.replace(/\?.*/s, ''))) continue
    const parent = parentId && byId.get(parentId)
    // The app made this request, and will again when its parent is sent.
    if (parent && !isRedirect(parent, summary)) continue
    const known = latest.get(`${method} ${url}`)
    // A 304 has no body to compare, so the run that filled the browser's cache stands for it.
    if (!known || (known.status === 304 && status === 200)) latest.set(`${method} ${url}`, summary)
  }
  return [...latest.values()]
}
