import type { Dialect } from '../data.ts'
import { hookBuilders } from '../hooks/built.ts'
import type { KnownModule } from './modules.ts'

const CORES: [folder: string, prefix: string, database: string, dialect: Dialect][] = [
  ['pg-core', 'Pg', 'PgDatabase', 'postgres'],
  ['mysql-core', 'MySql', 'MySqlDatabase', 'mysql'],
  ['sqlite-core', 'SQLite', 'BaseSQLiteDatabase', 'sqlite'],
]

/** The methods of Drizzle that return a query, for a runtime that hides the line of an `await`. */
export const DRIZZLE_BUILDERS: KnownModule[] = CORES.flatMap(
  ([folder, prefix, database, dialect]) => {
    const builder = (file: string, name: string, methods: string[]): KnownModule => ({
      package: 'drizzle-orm',
      esm: { file: `${folder}/${file}.js`, on: [dialect] },
      export: name,
      hook: (patches, prototype) => hookBuilders(patches, prototype, methods),
    })
    return [
      builder('db', database, ['delete', 'execute', '$count']),
      builder('query-builders/select', `${prefix}SelectBuilder`, ['from']),
      builder('query-builders/insert', `${prefix}InsertBuilder`, ['values', 'select']),
      builder('query-builders/update', `${prefix}UpdateBuilder`, ['set']),
      builder('query-builders/query', 'RelationalQueryBuilder', ['findMany', 'findFirst']),
    ]
  },
)
