import type { Context } from 'hono'
import type { Scope } from '../../src/authoring/index.ts'
import { betterAuthLogin } from '../patching/auth/better-auth.ts'
import { snapshotOf } from './changes.ts'
import type { SessionData } from './report.ts'
import type { Values } from './source.ts'

/** Better Auth's session is a record that the app is handed, so there are no changes to follow. */
export function betterAuthReport(c: Context, scope: Scope): SessionData | undefined {
  const login = betterAuthLogin(c, scope)
  if (!login) return undefined
  // Also of an ended session, so that its token is a known secret.
  const live = snapshotOf({ data: login.session as Values, flash: {} }, scope)
  const { shown, fingerprints } = login.isEnded ? snapshotOf({ data: {}, flash: {} }, scope) : live
  return {
    status: login.isEnded ? 'destroyed' : 'active',
    library: 'Better Auth',
    count: fingerprints.data.size,
    flashCount: 0,
    changeCount: 0,
    oversized: null,
    editor: "Change Better Auth's session through auth.api.",
    ...shown,
    before: null,
    changes: null,
  }
}
