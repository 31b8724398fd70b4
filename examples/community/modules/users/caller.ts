import { currentCommand, PermissionDeniedError } from 'hono-lantern/broker'
import type { Member } from './user-service.ts'

/** The member that the running service call is made for, by whichever route it came. */
export function caller(): Member {
  const member = currentCommand<Member>()?.identity
  if (!member) throw new PermissionDeniedError('Log in first.')
  return member
}
