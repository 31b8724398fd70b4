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
