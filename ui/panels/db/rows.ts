import type { DbData, DbFinding, DbQuery } from '../../../collectors/db/data.ts'
import type { Status } from '../../kit/index.ts'

export interface Row extends DbQuery {
  id: number
  /** The findings that it is part of. */
  flags: DbFinding['type'][]
}

export const FLAG_LABELS = { 'n+1': 'N+1', duplicate: 'duplicate', slow: 'slow', failed: 'failed' }

export const statusOf = ({ error, flags }: Row): Status | undefined =>
  error !== null ? 'error' : flags.length > 0 ? 'warn' : undefined

export function rowsOf({ queries, findings }: DbData): Row[] {
  const rows = queries.map((query, id): Row => ({ ...query, id, flags: [] }))
  for (const { type, queries: ids } of findings) for (const id of ids) rows[id]?.flags.push(type)
  return rows
}

export function matches(
  { runnable, sql, error, site, callers = [] }: Row,
  wanted: string,
): boolean {
  const lines = (site ? [site, ...callers] : []).map(({ file, line }) => `${file}:${line}`)
  const text = [runnable, sql, error, ...lines].join('\n')
  return text.toLowerCase().includes(wanted)
}
