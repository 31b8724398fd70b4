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
  const { shown, fingerprints } = snapshotOf({ data: login.session as Values, flash: {} }, scope)
  return {
    status: 'active',
    library: 'Better Auth',
    count: fingerprints.data.size,
    flashCount: 0,
    changeCount: 0,
    oversized: null,
    editor: 'Better Auth keeps this session. Change it through auth.api.',
    ...shown,
    before: null,
    changes: null,
  }
}
