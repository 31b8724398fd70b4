import type { CallSite, Scope } from '../../../src/authoring/index.ts'
import { privateState } from '../private-state.ts'

/** A session of Better Auth with its user. Both are the library's own objects. */
export interface BetterAuthLogin {
  session: object
  user: unknown
  site?: CallSite | undefined
  /** The request signed out of it. */
  isEnded?: boolean
}

/** The variables of the context that may say who made the request. */
export const VARIABLES = ['jwtPayload', 'user'] as const
export type Variable = (typeof VARIABLES)[number]

/** What was seen while one request ran. The auth collector writes it; the session's reads it too. */
export interface Sightings {
  scope: Scope
  /** The session that Better Auth last found for this request's own credentials. */
  found?: BetterAuthLogin
  /** The token of the session that it ended. */
  endedToken?: unknown
  /** The sessions that it made. One is this client's only if the response hands it over. */
  created: BetterAuthLogin[]
  /** The lines that have called it, until their endpoints begin. */
  callers: CallSite[]
  /** How many calls those lines are from. */
  callCount: number
  /** For each variable, the position of the first step that began with it set. */
  setBefore: Partial<Record<Variable, number>>
}

export const sightings = privateState<Sightings>('auth', (scope) => ({
  scope,
  created: [],
  callers: [],
  callCount: 0,
  setBefore: {},
}))
