import type { ResultSet } from '@libsql/client'

/** A result's rows as plain objects, of the type that the statement's columns make. */
export function rowsOf<Row>({ rows }: ResultSet): Row[] {
  return rows.map((row) => ({ ...row }) as Row)
}
