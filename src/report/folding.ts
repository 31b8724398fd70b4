import type { ProfileSummary } from '../profiler/profile.ts'

/** The kinds of request that are counted, but kept out of the way. */
export type Folded = 'asset' | 'poll' | 'preflight'

const ASSET_PATH =
  /^[^?#]*\.(avif|css|gif|ico|jpe?g|m?js|map|mp[34]|otf|png|svg|ttf|wasm|web[mp]|woff2?)([?#]|$)/i

export const hasAssetExtension = (url: string): boolean => ASSET_PATH.test(url)

/**
 * Why a list may fold this request away. `seenAs` is what the tab that made it found it to be.
 * Trouble is never folded, except in a poll, whose first call with that outcome is shown.
 */
export function foldedAs(summary: ProfileSummary, seenAs: Folded | undefined): Folded | undefined {
  const { method, url, status, level, navigation, replayOf, pinned } = summary
  if (navigation || replayOf || pinned) return undefined
  if (seenAs === 'poll') return seenAs
  if (status >= 400 || level !== 'ok') return undefined
  if (method === 'OPTIONS') return 'preflight'
  return method === 'GET' && hasAssetExtension(url) ? 'asset' : seenAs
}

/** So few messages are not worth a click. */
const MAX_UNFOLDED_MESSAGES = 5

/** The messages that a list may fold under their connection, by its id. Trouble is never folded. */
export function foldedMessages(all: readonly ProfileSummary[]): Map<string, ProfileSummary[]> {
  const quiet = new Map<string, ProfileSummary[]>()
  for (const { id, facts } of all) if ('messages' in facts) quiet.set(id, [])
  for (const summary of all) {
    const { kind, parentId, status, level, pinned } = summary
    if (kind === 'message' && status < 400 && level === 'ok' && !pinned)
      quiet.get(parentId ?? '')?.push(summary)
  }
  return new Map([...quiet].filter(([, messages]) => messages.length > MAX_UNFOLDED_MESSAGES))
}
