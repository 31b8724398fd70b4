import type { Explain } from '../record/connection.ts'
import type { Statement } from '../record/statement.ts'
import type { Ledger } from '../record/totals.ts'

/** Roughly, in bytes. */
const MAX_SIZE = 8_000_000
const MAX_PROFILES = 200
const OVERHEAD = 300

/** A statement with its real values, which no profile holds. */
export interface RawStatement {
  sql: string
  params: unknown
  explain: Explain
}

/** By profile id, oldest first. */
const vault = new Map<string, { size: number; statements: (RawStatement | undefined)[] }>()
let totalSize = 0

function rawOf({ call, params }: Statement): RawStatement | undefined {
  const { explain } = call.connection
  if (!explain || !params) return undefined
  return { sql: call.sql, params: params.values, explain: call.explain ?? explain }
}

function forget(id: string): void {
  totalSize -= vault.get(id)?.size ?? 0
  vault.delete(id)
}

export function remember(id: string, { listed }: Ledger): void {
  forget(id)
  let size = 0
  for (const { call, params } of listed) {
    size += OVERHEAD + call.sql.length + 2 * (params?.fingerprint.length ?? 0)
  }
  if (size > MAX_SIZE) return
  vault.set(id, { size, statements: listed.map(rawOf) })
  totalSize += size
  for (const oldest of vault.keys()) {
    if (totalSize <= MAX_SIZE && vault.size <= MAX_PROFILES) break
    forget(oldest)
  }
}

export function forgetAll(): void {
  vault.clear()
  totalSize = 0
}

export function recall(profileId: string, id: number): RawStatement | undefined {
  return vault.get(profileId)?.statements[id]
}
