import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import type { NextStep } from '../../src/authoring/index.ts'
import { nodeModule } from '../../src/events/node-module.ts'
import { applyEdit, type Edit, parseEdit } from './edit.ts'
import type { EditRoute } from './edit-route.ts'
import type { SessionSource } from './source.ts'

export const TICKET_HEADER = 'x-lantern-ticket'
const LIFETIME_MS = 10_000
const MAX_TICKETS = 50

interface PendingEdit {
  edit: Edit
  route: EditRoute
  expiresAt: number
}

/** What the panel needs in order to send an edit. */
export interface Ticket {
  ticket: string
  method: string
  path: string
}

/** Asked before each step of a request that brought a ticket, until it gives a response. */
export type EditInterceptor = (
  step: NextStep,
  source: SessionSource | undefined,
) => Response | Promise<Response> | undefined

/**
 * An edit takes two requests. The first goes to Lantern's API, passes its access checks, and gets
 * a one-time ticket. The second brings the ticket to a path of the app, so that the browser sends
 * its cookies and the session middleware runs. Lantern applies the edit right after that
 * middleware and answers, so no handler runs.
 */
export class SessionEditor {
  readonly #pending = new Map<string, PendingEdit>()

  issue(input: unknown, route: EditRoute | string): Ticket {
    const edit = parseEdit(input)
    if (typeof route === 'string') throw new HTTPException(409, { message: route })
    for (const [ticket, { expiresAt }] of this.#pending) {
      if (expiresAt < Date.now() || this.#pending.size >= MAX_TICKETS) this.#pending.delete(ticket)
    }
    const ticket = nodeModule('crypto').randomUUID()
    this.#pending.set(ticket, { edit, route, expiresAt: Date.now() + LIFETIME_MS })
    return { ticket, method: route.method, path: route.path }
  }

  /** Uses the ticket up. One that is not good is answered at once, so no handler runs for it. */
  redeem(ticket: string, c: Context): EditInterceptor {
    const pending = this.#pending.get(ticket)
    this.#pending.delete(ticket)
    if (!pending || pending.expiresAt < Date.now() || !isOn(pending.route, c)) {
      return () => reply(c, 403, 'The edit has expired, or the server has restarted. Try again.')
    }
    return ({ index, isLast }, source) => {
      if (source) return runEdit(pending.edit, source, c)
      if (!isLast && index < pending.route.step) return undefined
      return reply(c, 409, 'The session middleware did not run this time. Reload the page.')
    }
  }
}

function isOn({ method, path }: EditRoute, { req }: Context): boolean {
  return req.method === method && new URL(req.url).pathname === path
}

async function runEdit(edit: Edit, source: SessionSource, c: Context): Promise<Response> {
  try {
    if (edit.op === 'read') await source.load?.()
    else if (source.write) await source.write((values) => applyEdit(values, edit))
    else return reply(c, 409, 'This session cannot be written.')
    return reply(c, 200)
  } catch (fault) {
    // A rejection would go to the app's own error handler.
    return reply(c, 409, fault instanceof Error ? fault.message : 'The session was not saved.')
  }
}

/** It holds no session data: the panel reads that, masked, from this request's profile. */
function reply(c: Context, status: 200 | 403 | 409, error?: string): Response {
  const body = error === undefined ? { done: true } : { error }
  return c.json(body, status, { 'cache-control': 'no-store' })
}
