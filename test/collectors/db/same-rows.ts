import fc from 'fast-check'
import { expect } from 'vitest'
import { profiled } from './harness.ts'

const PIECES = [
  ...["'", '"', '`', '\\', "\\'", '?', '??', '$1', '$2', '$&', '$$', ':a', '@a', ';'],
  ...['--', '/*', '*/', '#', '\n', '\r', '\t', '\x1a', ' ', '%', 'żółć', '🎵', 'NULL', '{', ','],
]

export const text = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 3 })), { maxLength: 6 })
  .map((pieces) => pieces.join(''))
export const textWithNul = fc.array(text, { maxLength: 3 }).map((parts) => parts.join('\0'))
export const number = fc.oneof(
  fc.integer(),
  fc.integer().map((whole) => whole / 8),
)
export const bytes = fc.uint8Array({ maxLength: 8 }).map((each) => Buffer.from(each))
export const date = fc.date({
  min: new Date('1980-01-01'),
  max: new Date('2100-01-01'),
  noInvalidDate: true,
})

/**
 * Builds SELECTs from generated columns, each `[expression with @@ for its placeholder, values]`,
 * among `decoys` that only look like placeholders. The runnable text must give the same rows.
 */
export async function expectSameRows({ columns, decoys, placeholder, query, plain = query, bind }) {
  const column = fc.oneof(
    ...columns.map(([expression, values]) => values.map((value) => ({ expression, value }))),
  )
  const item = fc.tuple(column, fc.constantFrom(...decoys))
  const statements = fc
    .sample(fc.array(item, { minLength: 1, maxLength: 12 }), { seed: 4, numRuns: 150 })
    .map((items) => {
      const list = items.map(([{ expression }, decoy], at) => {
        const filled = expression.replace('@@', () => placeholder(at))
        return `${filled} AS c${at}, ${decoy.replace('@@', `d${at}`)}`
      })
      const values = items.map(([{ value }]) => value)
      return { sql: `SELECT ${list.join(', ')}`, params: bind ? bind(values) : values }
    })
  const run = await profiled()
  const { queries, result } = await run(async () => {
    const results = []
    for (const { sql, params } of statements) results.push(await query(sql, params))
    return results
  })
  expect(queries).toHaveLength(statements.length)
  for (const [at, { runnable, incomplete }] of queries.entries()) {
    expect(incomplete, runnable).toBeUndefined()
    expect(await plain(runnable, []), runnable).toEqual(result[at])
  }
}

export const POSTGRES = {
  placeholder: (at) => `$${at + 1}`,
  decoys: [
    "'$1 ''$2' AS @@",
    "E'\\'$1' AS @@",
    "'\\' AS @@",
    '$$ $1 $$ AS @@',
    "$q$ '$$ $2 $q$ AS @@",
    '1 AS "@@ ""$1"',
    '1 AS @@$1',
    "1 /* $1 /* ' */ $2 */ AS @@",
    "1 -- $1 '\n AS @@",
    "'{}'::jsonb ? 'a' AS @@",
  ],
  columns: [
    ['@@', fc.option(text)],
    ['1-@@', fc.integer({ min: -999, max: 999 })],
    ['@@::float8', number],
    ['@@::int8::text', fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n })],
    ['NOT @@', fc.boolean()],
    ['@@::bytea', bytes],
    ['@@::timestamptz', date],
    ['@@::text[]', fc.array(fc.option(text), { maxLength: 3 })],
    ['@@::int[]', fc.array(fc.integer(), { maxLength: 3 })],
    ['@@::jsonb', fc.record({ a: text, b: fc.array(number) })],
  ],
}

export const SQLITE = {
  placeholder: () => '?',
  decoys: [
    "'? ''?1 :a' AS @@",
    "'\\' AS @@",
    '1 AS "@@ ""?"',
    '1 AS `@@ ?`',
    "1 AS [@@ ' ?]",
    '1 AS @@$a',
    "1 /* ? /* ' */ AS @@",
    "1 -- ? '\n AS @@",
  ],
  columns: [
    ['@@', fc.option(fc.oneof(text, number))],
    ['hex(@@)', fc.oneof(textWithNul, bytes, number)],
    ['1-@@', number],
    ['@@/2', fc.oneof(number, fc.bigInt({ min: -999n, max: 999n }))],
    ['typeof(@@)', fc.oneof(number, fc.constantFrom(1n, 1e18, 1e300, null))],
    ['1 IS NOT@@', fc.oneof(text, bytes, number)],
  ],
}
