import type { Edit } from '../../../collectors/session/edit.ts'
import type { Ticket } from '../../../collectors/session/editor.ts'
import type { SessionData } from '../../../collectors/session/index.ts'
import type { Profile } from '../../../src/profiler/profile.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import { api } from '../../client/api.ts'
import { appFetch, type PanelProps } from '../../kit/index.ts'

export type Session = Exclude<Snapshot<SessionData>, { status: 'none' }>
export type Action = PanelProps<SessionData>['action']

/** Takes an edit through the app's session middleware, and gives this browser's session after it. */
export async function sendEdit(action: Action, edit: Edit): Promise<Session> {
  const { ticket, method, path } = await action<Ticket>('edit', edit)
  const response = await appFetch(path, {
    method,
    headers: { 'x-lantern-ticket': ticket, 'content-type': 'application/json' },
    redirect: 'manual',
  })
  const reply = await response.json().catch(() => undefined)
  const id = response.headers.get('x-lantern-profile')
  if (!response.ok || !reply?.done || !id) {
    const answer = response.status || 'a redirect'
    throw new Error(
      typeof reply?.error === 'string'
        ? reply.error
        : `The app's middleware answered ${method} ${path} with ${answer}. Try from another page.`,
    )
  }
  const session = (await api<Profile>(`profiles/${id}`)).collectors.session as Session | undefined
  if (!session?.data) throw new Error('The session could not be read back. See the request list.')
  if (session.oversized) throw new Error('Not saved: a browser keeps no cookie over 4 KB.')
  return session
}
