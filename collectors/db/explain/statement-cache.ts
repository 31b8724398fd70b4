import type { Explain } from '../record/connection.ts'
import type { Statement } from '../record/statement.ts'
import type { QueryTotals } from '../record/totals.ts'

/** Roughly, in bytes. */
const MAX_SIZE = 8_000_000
const MAX_PROFILES = 200
const OVERHEAD = 300

/** A statement with its unmasked values, which Explain needs. It is kept in memory only. */
export interface RawStatement {
  sql: string
  params: unknown
  explain: Explain
}

/** By profile id, oldest first. */
const cache = new Map<string, { size: number; statements: (RawStatement | undefined)[] }>()
let totalSize = 0

function rawOf({ call, params }: Statement): RawStatement | undefined {
  const { explain } = call.connection
  if (!explain || !params) return undefined
  return { sql: call.sql, params: params.values, explain: call.explain ?? explain }
}

function evict(id: string): void {
  totalSize -= cache.get(id)?.size ?? 0
  cache.delete(id)
}

export function cacheStatements(id: string, { listed }: QueryTotals): void {
  evict(id)
  let size = 0
  for (const { call, params } of listed) {
    size += OVERHEAD + call.sql.length + 2 * (params?.fingerprint.length ?? 0)
  }
  if (size > MAX_SIZE) return
  cache.set(id, { size, statements: listed.map(rawOf) })
  totalSize += size
  for (const oldest of cache.keys()) {
    if (totalSize <= MAX_SIZE && cache.size <= MAX_PROFILES) break
    evict(oldest)
  }
}

export function clearStatementCache(): void {
  cache.clear()
  totalSize = 0
}

export function cachedStatement(profileId: string, id: number): RawStatement | undefined {
  return cache.get(profileId)?.statements[id]
}
