import type { ProfileSummary } from '../../src/profiler/profile.ts'

type Request = Omit<ProfileSummary, 'level' | 'pinned'>

const endOf = ({ startedAt, durationMs }: Request): number => startedAt + durationMs

/**
 * Whether `parent` redirected to `child`. A request that the app sends to itself has a parent too,
 * but that one seldom answers with a redirect, and when it does, it has waited for the child.
 */
export function isRedirect(parent: Request, child: Request): boolean {
  return (
    child.kind === 'http' &&
    parent.status >= 300 &&
    parent.status < 400 &&
    (child.pending || endOf(child) > endOf(parent))
  )
}

/** The requests that the app sent to itself while it answered `parent`, newest first. */
export const subRequestsOf = (parent: Request, all: ProfileSummary[]): ProfileSummary[] =>
  all.filter((it) => it.parentId === parent.id && it.kind === 'http' && !isRedirect(parent, it))
