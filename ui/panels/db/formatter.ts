import { formatDialect, mysql, postgresql, sqlite } from 'sql-formatter'
import type { Dialect } from '../../../collectors/db/data.ts'

// Imported on demand: it is as large as all the panels together.

const DIALECTS = { postgres: postgresql, mysql, sqlite }

export function formatSql(sql: string, dialect: Dialect): string {
  return formatDialect(sql, { dialect: DIALECTS[dialect], expressionWidth: 70 })
}
