import type { ProfileSummary } from '../profiler/profile.ts'

type Request = Omit<ProfileSummary, 'level' | 'pinned'>

const endOf = ({ startedAt, durationMs }: Request): number => startedAt + durationMs

/**
 * Whether `parent` redirected to `child`. A sub-request has a parent too, which may also answer
 * with a redirect. The two differ in that a sub-request ends before its parent does.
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
