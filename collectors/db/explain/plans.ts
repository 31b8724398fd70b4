import type { PlanStep } from '../data.ts'

type Row = Record<string, unknown>

export const SQLITE_EXPLAIN = 'EXPLAIN QUERY PLAN '
/** With the options in brackets, nothing in the statement can add ANALYZE to them. */
export const POSTGRES_EXPLAIN = 'EXPLAIN (FORMAT JSON) '
export const MYSQL_EXPLAIN = 'EXPLAIN FORMAT=TRADITIONAL '

const POSTGRES_NOTES = /(Cond|Filter|Key)$/
const SQLITE_SUBQUERY = /^(?:CO-ROUTINE|MATERIALIZE) (.+)/
const SQLITE_FULL_SCAN = /^SCAN (?!.*(CONSTANT ROW| USING | VIRTUAL TABLE |VALUES CLAUSE))/

export function sqlitePlan(rows: Row[]): PlanStep[] {
  const depths = new Map<number, number>()
  const subqueries = new Set<string | undefined>()
  return rows.map((row) => {
    // A database can be set to give its rows as arrays.
    const [id, parent, , detail] = Array.isArray(row) ? row : [row.id, row.parent, 0, row.detail]
    const label = String(detail)
    const depth = (depths.get(Number(parent)) ?? -1) + 1
    depths.set(Number(id), depth)
    subqueries.add(SQLITE_SUBQUERY.exec(label)?.[1])
    const fullScan = SQLITE_FULL_SCAN.test(label) && !subqueries.has(label.slice('SCAN '.length))
    return { depth, label, fullScan, notes: [] }
  })
}

/** `json` is the reply's only value. An app's own type parsers may have left it as text. */
export function postgresPlan(json: unknown): PlanStep[] {
  const [{ Plan }] = (typeof json === 'string' ? JSON.parse(json) : json) as [{ Plan: Row }]
  return postgresSteps(Plan, 0)
}

function postgresSteps(node: Row, depth: number): PlanStep[] {
  const type = String(node['Node Type'] === 'ModifyTable' ? node.Operation : node['Node Type'])
  const table = node['Relation Name'] ?? node['CTE Name'] ?? node['Function Name']
  const index = node['Index Name']
  const step: PlanStep = {
    depth,
    label: `${type}${table ? ` on ${table}` : ''}${index ? ` using ${index}` : ''}`,
    fullScan: type === 'Seq Scan',
    rows: Number(node['Plan Rows']),
    cost: Number(node['Total Cost']),
    notes: Object.keys(node)
      .filter((name) => POSTGRES_NOTES.test(name))
      .map((name) => `${name}: ${[node[name]].flat().join(', ')}`),
  }
  const children = (node.Plans ?? []) as Row[]
  return [step, ...children.flatMap((child) => postgresSteps(child, depth + 1))]
}

/** MySQL lists tables in the order of the join, under the number of their SELECT. */
export function mysqlPlan(rows: Row[]): PlanStep[] {
  return rows.flatMap((row, at) => {
    const { id, select_type: kind, table, type, key, ref, Extra: extra } = row
    const access = type ? `${type} on ${table}` : String(table ?? 'No table')
    const step: PlanStep = {
      depth: 1,
      label: key ? `${access} using ${key}` : access,
      // A name such as <derived2> is a subquery's result, and the target of an INSERT is not read.
      fullScan: type === 'ALL' && !/^</.test(String(table)) && !/INSERT|REPLACE/.test(String(kind)),
      ...(row.rows != null && { rows: Number(row.rows) }),
      notes: [ref && `Matched with: ${ref}`, extra].filter(Boolean).map(String),
    }
    if (at > 0 && rows[at - 1]?.id === id) return [step]
    const label = id == null ? String(kind) : `${kind} #${id}`
    return [{ depth: 0, label, fullScan: false, notes: [] }, step]
  })
}
