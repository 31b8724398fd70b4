import {
  type Collector,
  defineCollector,
  type Entry,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'
import { anyObject, boolean } from '../../src/options/rules.ts'
import { fromAdapter, type SessionAdapter } from './adapter.ts'
import { betterAuthReport } from './better-auth.ts'
import type { EditRoute } from './edit-route.ts'
import { SessionEditor, TICKET_HEADER } from './editor.ts'
import { sessionFindings } from './findings.ts'
import { fromHonoSession } from './hono-session.ts'
import { fromHonoSessions } from './hono-sessions.ts'
import { NOT_EDITABLE, report, type SessionData } from './report.ts'
import type { SourceFinder } from './source.ts'
import { SessionTracker } from './tracker.ts'

export type { SessionAdapter, SessionData }

export interface SessionCollectorOptions {
  /** For a library other than hono-sessions, `@hono/session` and Better Auth. */
  adapter?: SessionAdapter
  /** `false` makes the panel read-only. Default `true`. */
  editable?: boolean
}

const NO_SESSION = 'This request had no session.'

const fromKnownLibrary: SourceFinder = (c) => fromHonoSessions(c) ?? fromHonoSession(c)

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
      if (ticket !== undefined) tracker.interceptor = editor.redeem(ticket, c)
      return tracker
    },
    intercept(step, tracker) {
      tracker.beforeStep(step.index)
      return tracker.interceptor?.(step, tracker.source)
    },
    on: {
      finish({ c }, tracker) {
        // The MVC layer finishes inside its handler, when middleware has yet to run.
        if (c?.finalized) tracker.end()
      },
    },
    collect(c, tracker, scope) {
      const session = report(c, tracker, scope, editable)
      return session.status === 'none' && !adapter
        ? (betterAuthReport(c, scope) ?? session)
        : session
    },
    findings: sessionFindings,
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
