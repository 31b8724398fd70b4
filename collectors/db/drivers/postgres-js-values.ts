import { keepParams } from '../record/params.ts'
import { postgresUtcLiteral } from '../sql/literals.ts'
import { runnable } from '../sql/runnable.ts'

/** The fields of postgres.js's `Query` that hold its values. All are private. */
export interface Bound {
  /** In version 3, each is replaced by its text as it is sent. */
  parameters?: unknown[]
  /** In version 3: the types, and then the text. */
  signature?: string | false
  string?: string
  /** In version 4. */
  built?: { oids: number[] } | null
  source?: { values?: unknown[] } | null
}

export interface Values {
  /** As the app gave them. */
  given: unknown[]
  /** For each, the type that the driver declared, or 0 where it left that to the server. */
  types: number[]
  /** As they were sent, if they were. */
  sent: unknown[]
}

/** PostgreSQL's ids for a type and for an array of it. */
const TYPES = {
  boolean: [16, 1000],
  bytea: [17, 1001],
  bigint: [20, 1016],
  smallint: [21, 1005],
  integer: [23, 1007],
  text: [25, 1009],
  json: [114, 199],
  real: [700, 1021],
  float8: [701, 1022],
  varchar: [1043, 1015],
  date: [1082, 1182],
  time: [1083, 1183],
  timestamp: [1114, 1115],
  timestamptz: [1184, 1185],
  interval: [1186, 1187],
  numeric: [1700, 1231],
  uuid: [2950, 2951],
  jsonb: [3802, 3807],
}

function castTo(type: number | undefined): string {
  if (!type) return ''
  for (const [name, ids] of Object.entries(TYPES)) {
    if (ids.includes(type)) return `::${name}${ids[1] === type ? '[]' : ''}`
  }
  throw new TypeError('Only the server knows the name of this type.')
}

/** Call it before the query is sent. The function that it returns is for afterwards. */
export function watchValues(query: Bound): () => Values {
  if ('built' in query) {
    return () => ({
      given: query.built ? (query.parameters ?? []) : [],
      types: query.built?.oids ?? [],
      sent: query.source?.values ?? [],
    })
  }
  // Version 3 sets `statement` when it has built the query, and has yet to change its values.
  let statement: { types: number[] } | undefined = Reflect.get(query, 'statement')
  let built: Omit<Values, 'sent'> | undefined
  Reflect.defineProperty(query, 'statement', {
    get: () => statement,
    set(next) {
      statement = next
      const { signature, string = '', parameters = [] } = query
      const types = signature ? signature.slice(0, -string.length).split(',') : next?.types
      built ??= { given: [...parameters], types: Array.from(types ?? [], Number) }
    },
  })
  return () => {
    const { given = [], types = [] } = built ?? {}
    return { given, types, sent: query.parameters ?? [] }
  }
}

const fingerprintOf = (value: unknown): string | undefined => keepParams(value)?.fingerprint

/** Writes each value as the text that was sent, with its declared type. It throws if it cannot. */
export function formatWith({ given, types, sent }: Values) {
  return (sql: string, values: unknown): string => {
    const literals = (values as unknown[]).map((value, at) => {
      // One that differs has been masked.
      const isAsSent = sent[at] !== undefined && fingerprintOf(value) === fingerprintOf(given[at])
      return postgresUtcLiteral(isAsSent ? sent[at] : value, false) + castTo(types[at])
    })
    const { text, complete } = runnable(sql, literals, 'postgres', String)
    if (!complete) throw new TypeError('A value is missing.')
    return text
  }
}
