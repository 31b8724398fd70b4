import type { Context } from 'hono'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import { changesBetween, type SessionChange } from './changes.ts'
import { type EditRoute, editRouteOf } from './edit-route.ts'
import type { SessionTracker } from './tracker.ts'

type Values = Captured<Record<string, unknown>>

/** With the status `none`, no session middleware ran. An empty session is `active`. */
export type SessionData =
  | { status: 'none' }
  | {
      /** `unloaded`: the library loads on demand, and this request did not ask. */
      status: 'active' | 'unloaded' | 'destroyed'
      library: string
      count: number
      flashCount: number
      changeCount: number
      /** The name of a cookie in the response that is too large for a browser to keep. */
      oversized: string | null
      /** How an edit reaches the session, or why none can. */
      editor: EditRoute | string
      /** As the request left them. */
      data: Values
      flash: Values
      /** As the request found them, if it changed anything. */
      before: { data: Values; flash: Values } | null
      /** `null` if what the request found is not known. */
      changes: SessionChange[] | null
    }

const MAX_CHANGES = 500
const MAX_COOKIE_BYTES = 4096
export const NOT_EDITABLE = 'The option "editable" of sessionCollector() is false.'

/** A browser drops such a cookie without a word, and the session's changes with it. */
function oversizedCookie(c: Context): string | null {
  const cookies = c.finalized ? c.res.headers.getSetCookie() : []
  const found = cookies.find((it) => (it.split(';', 1)[0] ?? '').length - 1 > MAX_COOKIE_BYTES)
  return found?.split('=', 1)[0] ?? null
}

export function report(
  c: Context,
  tracker: SessionTracker,
  scope: Scope,
  editable: boolean,
): SessionData {
  const final = tracker.end()
  const { source, before } = tracker
  if (!final || !source) return { status: 'none' }
  const { status, snapshot } = final
  const changes = before ? changesBetween(before, snapshot) : null
  const refusal = editable
    ? !source.write && 'The session adapter has no write function.'
    : NOT_EDITABLE
  return {
    status,
    library: source.library,
    count: snapshot.fingerprints.data.size,
    flashCount: snapshot.fingerprints.flash.size,
    changeCount: changes?.length ?? 0,
    oversized: changes?.length ? oversizedCookie(c) : null,
    editor: refusal || editRouteOf(c, tracker, scope),
    ...snapshot.shown,
    before: before && changes?.length ? before.shown : null,
    changes: changes?.slice(0, MAX_CHANGES) ?? null,
  }
}
