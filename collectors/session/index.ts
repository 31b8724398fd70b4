import type { Context } from 'hono'
import { warnAboutOptions } from '../../src/authoring/check-options.ts'
import {
  type Captured,
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { anyObject, boolean } from '../../src/options/rules.ts'
import { fromAdapter, type SessionAdapter } from './adapter.ts'
import { changesBetween, type SessionChange } from './changes.ts'
import { type EditRoute, editRouteOf } from './edit-route.ts'
import { SessionEditor, TICKET_HEADER } from './editor.ts'
import { fromHonoSession } from './hono-session.ts'
import { fromHonoSessions } from './hono-sessions.ts'
import type { SourceFinder } from './source.ts'
import { SessionTracker } from './tracker.ts'

export type { SessionAdapter }

export interface SessionCollectorOptions {
  /** For a library other than hono-sessions and `@hono/session`. */
  adapter?: SessionAdapter
  /** `false` makes the panel read-only. Default `true`. */
  editable?: boolean
}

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
const NOT_EDITABLE = 'The option "editable" of sessionCollector() is false.'
const NO_SESSION = 'This request had no session.'

const fromKnownLibrary: SourceFinder = (c) => fromHonoSessions(c) ?? fromHonoSession(c)

/** A browser drops such a cookie without a word, and the session's changes with it. */
function oversizedCookie(c: Context): string | null {
  const cookies = c.finalized ? c.res.headers.getSetCookie() : []
  const found = cookies.find((it) => (it.split(';', 1)[0] ?? '').length - 1 > MAX_COOKIE_BYTES)
  return found?.split('=', 1)[0] ?? null
}

function collect(
  c: Context,
  tracker: SessionTracker,
  scope: Scope,
  editable: boolean,
): SessionData {
  const ending = tracker.end()
  const { source, before } = tracker
  if (!ending || !source) return { status: 'none' }
  const { status, still } = ending
  const changes = before ? changesBetween(before, still) : null
  const refusal = editable
    ? !source.write && 'The session adapter has no write function.'
    : NOT_EDITABLE
  return {
    status,
    library: source.library,
    count: still.prints.data.size,
    flashCount: still.prints.flash.size,
    changeCount: changes?.length ?? 0,
    oversized: changes?.length ? oversizedCookie(c) : null,
    editor: refusal || editRouteOf(c, tracker, scope),
    ...still.shown,
    before: before && changes?.length ? before.shown : null,
    changes: changes?.slice(0, MAX_CHANGES) ?? null,
  }
}

function entry(session: Snapshot<SessionData>): Entry | null {
  if (session.status === 'none') return null
  const { status, library, count, flashCount, changeCount, oversized } = session
  const details: Entry['details'] = { Library: library }
  if (status === 'active') Object.assign(details, { Values: count, 'Flash messages': flashCount })
  if (session.changes) details.Changes = changeCount
  if (oversized) details.Problem = 'The cookie is too large for a browser'
  return {
    label: 'Session',
    value: { active: count + flashCount, unloaded: 'unread', destroyed: 'ended' }[status],
    icon: 'session',
    status: oversized ? 'warn' : 'ok',
    details,
  }
}

/**
 * The session's data and flash messages, what the request changed, and an editor.
 * @example lantern({ collectors: { session: sessionCollector({ editable: false }) } })
 */
export function sessionCollector(
  options: SessionCollectorOptions = {},
): Collector<SessionData, SessionTracker> {
  const { adapter, editable = true } = warnAboutOptions('sessionCollector', options, {
    adapter: anyObject,
    editable: boolean,
  })
  const find = adapter === undefined ? fromKnownLibrary : fromAdapter(adapter)
  const editor = new SessionEditor()
  return defineCollector({
    name: 'session',
    // Ahead of any collector that waits, during which the next request could change the session.
    priority: 110,
    builtinPanel: true,
    start(c, scope) {
      const tracker = new SessionTracker(c, scope, find)
      const ticket = c.req.header(TICKET_HEADER)
      if (ticket !== undefined) tracker.errand = editor.redeem(ticket, c)
      return tracker
    },
    intercept(step, tracker) {
      tracker.beforeStep(step.index)
      return tracker.errand?.(step, tracker.source)
    },
    on: {
      finish({ c }, tracker) {
        // The MVC layer finishes inside its handler, when middleware has yet to run.
        if (c?.finalized) tracker.end()
      },
    },
    collect: (c, tracker, scope) => collect(c, tracker, scope, editable),
    entry,
    actions: {
      edit(input, { profile }) {
        const session = profile.collectors.session as { editor?: EditRoute | string } | undefined
        const route = editable ? session?.editor : NOT_EDITABLE
        return editor.issue(input, route ?? NO_SESSION)
      },
    },
  })
}
