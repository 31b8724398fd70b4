import type { CallSite } from '../../../src/authoring/index.ts'
import { callersOf, isSameLine } from '../../../src/authoring/internal.ts'
import type { DbTotal } from '../data.ts'
import type { Batch } from './batching.ts'
import type { Statement } from './statement.ts'

export const MAX_SQL_LENGTH = 2000

/** Statements that have something in common. */
export interface Group extends DbTotal {
  /** `null` once its statements came from different call sites. */
  site: CallSite | undefined | null
  /** The lines that led to `site`, as far as its statements agree on them. */
  callers: CallSite[]
  sql: string
  /** The first, if it is listed or failed: its values tell which parts of an error are secret. */
  first: Statement | undefined
  ids: number[]
  lastBatch?: Batch | undefined
}

const pathKeys = new WeakMap<CallSite, string>()

/** Equal for statements from one place that was reached one way. */
export function pathKey(site: CallSite | undefined): string {
  if (!site) return ''
  if (!pathKeys.has(site)) {
    const lines = [site, ...callersOf(site)].map(({ file, line }) => `${file}:${line}`)
    pathKeys.set(site, `${site.column} ${lines.join(' ')}`)
  }
  return pathKeys.get(site) as string
}

export function truncate(text: string): string {
  // A slice would keep the whole string alive.
  return text.length > MAX_SQL_LENGTH ? `${Buffer.from(text.slice(0, MAX_SQL_LENGTH))}` : text
}

function narrow(group: Group, site: Group['site'], callers: CallSite[]): void {
  if (!isSameLine(group.site ?? undefined, site ?? undefined)) group.site = null
  group.callers = group.callers.filter((own) => callers.some((other) => isSameLine(own, other)))
}

export function add(known: Group | undefined, statement: Statement): Group {
  const { site, sql } = statement.call
  const group = known ?? {
    count: 0,
    durationMs: 0,
    site,
    callers: callersOf(site),
    sql: truncate(sql),
    first: statement.listed || statement.error !== null ? statement : undefined,
    ids: [],
  }
  if (group.site !== site) narrow(group, site, callersOf(site, Infinity))
  if (statement.listed) group.ids.push(statement.id)
  group.count++
  group.durationMs += statement.durationMs ?? 0
  return group
}

export function merge(groups: Group[]): Group {
  const merged = {
    ...(groups[0] as Group),
    count: groups.reduce((sum, { count }) => sum + count, 0),
    durationMs: groups.reduce((sum, { durationMs }) => sum + durationMs, 0),
    ids: groups.flatMap(({ ids }) => ids).sort((a, b) => a - b),
  }
  for (const { site, callers } of groups) narrow(merged, site, callers)
  return merged
}

function isFirstTurn({ count, site }: Group, later: Group): boolean {
  if (count > 1 || !site || !isSameLine(site, later.site ?? undefined)) return false
  const path = callersOf(site, Infinity)
  return later.callers.every((caller) => path.some((own) => isSameLine(own, caller)))
}

/**
 * Joins the first turn of each loop to the others. After an `await`, the stack has lost the
 * callers that did not themselves await, so the first turn may have a path of its own.
 */
export function loopsOf(byPath: Iterable<Group>): Group[] {
  const loops: Group[] = []
  for (const group of byPath) {
    const at = group.count > 1 ? loops.findLastIndex((first) => isFirstTurn(first, group)) : -1
    if (at < 0) loops.push(group)
    else loops[at] = { ...merge([loops[at] as Group, group]), callers: group.callers }
  }
  return loops
}
