import {
  type CallSite,
  type Captured,
  type Collector,
  defineCollector,
} from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'
import { callable } from '../../src/options/rules.ts'
import { sightings, VARIABLES } from '../patching/auth/sightings.ts'
import { hookBetterAuth } from './better-auth.ts'
import { authEntry } from './entry.ts'
import {
  expiryOf,
  type Found,
  fromKnownSources,
  fromReader,
  type IdentityReader,
} from './identity.ts'

export interface AuthCollectorOptions {
  /**
   * Says who made the request, for any other kind of sign-in. It runs after the response, and must
   * not be async or load anything. If it gives no user, the built-in sources are asked.
   */
  read?: IdentityReader
}

/** `null` if the app loaded no user. */
export type AuthData = {
  /** `better-auth`, `jwt`, `c.var.user`, or what the `read` option says. */
  via: string
  user: Captured<unknown>
  claims?: Captured<unknown>
  /** As ISO text. */
  expiresAt?: string
  /** The request ended this user's session with Better Auth. */
  signedOut?: true
  /** The call to Better Auth, or the middleware that set the variable. */
  site?: CallSite
} | null

const LIMITS = { depth: 8, breadth: 200, stringLength: 4000, bytes: 64 * 1024 }

/**
 * Who made the request, from Better Auth, `hono/jwt`, `hono/jwk` or `c.var.user`.
 * @example
 * const auth = authCollector({ read: (c) => ({ user: c.get('account') }) })
 * app.use(lantern({ collectors: { auth } }))
 */
export function authCollector(options: AuthCollectorOptions = {}): Collector<AuthData> {
  const { read } = warnAboutOptions('authCollector', options, { read: callable })
  return defineCollector({
    name: 'auth',
    builtinPanel: true,
    setup: hookBetterAuth,
    intercept({ c, index }, _state, scope) {
      for (const name of VARIABLES) {
        if (c.get(name)) sightings.open(scope).setBefore[name] ??= index
      }
      return undefined
    },
    collect(c, _state, scope): AuthData {
      const own = typeof read === 'function' ? fromReader(read, c) : undefined
      const found: Found | undefined = own ?? fromKnownSources(c, scope)
      if (!found) return null
      const { via = 'custom', user, claims, site, signedOut } = found
      const expiresAt = expiryOf(found)
      return {
        via: String(via),
        user: scope.capture(user, LIMITS),
        ...(claims && { claims: scope.capture<unknown>(claims, LIMITS) }),
        ...(expiresAt && { expiresAt }),
        ...(signedOut && { signedOut }),
        ...(site && { site }),
      }
    },
    entry: authEntry,
  })
}
