import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { analyze } from '../../../collectors/db/sql/analysis.ts'
import { runnable } from '../../../collectors/db/sql/runnable.ts'
import { tokens } from '../../../collectors/db/sql/tokens.ts'
import { text } from './same-rows.ts'

const dialect = fc.constantFrom('postgres', 'mysql', 'sqlite')
const SEEDED = { seed: 4, numRuns: 500 }

describe('runnable', () => {
  const ten = ["O'Neil $2 $&", ...Array(8).fill('unused'), 'ten']
  test.each([
    [
      'postgres',
      "SELECT $1,$10,$1,'$2' /* $3 */",
      ten,
      "SELECT 'O''Neil $2 $&','ten','O''Neil $2 $&','$2' /* $3 */",
    ],
    ['postgres', 'SELECT $1, $2', [['a"', null], 'a\\'], `SELECT E'{"a\\\\"",NULL}', E'a\\\\'`],
    ['postgres', 'SELECT $1', [{ toPostgres: () => '(1,2)' }], "SELECT '(1,2)'"],
    ['sqlite', 'SELECT ?,?', ['why?', null], "SELECT 'why?',NULL"],
    ['sqlite', 'SELECT ?2, ?, :a, ?1, :a', [1, 2, 3, 4], 'SELECT 2, 3, 4, 1, 4'],
    ['sqlite', 'SELECT 1-? LIMIT?OFFSET 1', [-1, 2], 'SELECT 1- -1 LIMIT 2 OFFSET 1'],
    ['sqlite', 'SELECT ?/2', [5], 'SELECT 5.0/2'],
    ['mysql', 'SELECT ?,? # ?', ['why?\\', null], "SELECT 'why?\\\\',NULL # ?"],
    ['mysql', 'SELECT @a:=:id, :id', { id: 1 }, 'SELECT @a:=1, 1'],
  ])('%s: %s', (dialect, sql, params, expected) => {
    expect(runnable(sql, params, dialect)).toEqual({ text: expected, complete: true })
  })

  test.each([
    ['SELECT ?, ?', [1], 'SELECT 1, ?'],
    ['SELECT :constructor', {}, 'SELECT :constructor'],
    ['SELECT ?', [Symbol()], 'SELECT ?'],
  ])('leaves the placeholder of a missing or refused value: %s', (sql, params, expected) => {
    expect(runnable(sql, params, 'sqlite')).toEqual({ text: expected, complete: false })
  })
})

test.each([
  ['SELECT  *\nFROM a /* why */ WHERE id = 5;', 'SELECT * FROM a WHERE id = ?'],
  ["SELECT a1 FROM b WHERE c IN (1, -2, 'x') AND d=-1", 'SELECT a1 FROM b WHERE c IN (?) AND d=?'],
  ['INSERT INTO a (b, c) VALUES ($1, $2), ($3, $4)', 'INSERT INTO a (b, c) VALUES (?)'],
])('the shape of %j', (sql, shape) => {
  expect(analyze(sql, 'postgres').shape).toBe(shape)
})

test.each([
  ['/* delete */ (SELECT 1) UNION SELECT 2', 'select', 1],
  ['WITH gone AS (SELECT 1) DELETE FROM a', 'delete', 1],
  ["INSERT INTO a SELECT ';'; -- done", 'insert', 1],
  ['SELECT 1; DROP TABLE a', 'other', 2],
  ['start transaction', 'transaction', 1],
  ['ANALYZE SELECT 1', 'other', 1],
  ['', 'other', 0],
])('%j is of type %s, in %i parts', (sql, type, parts) => {
  expect(analyze(sql, 'postgres')).toMatchObject({ type, parts })
})

test('any text splits into tokens that add up to it', () => {
  const property = fc.property(text, dialect, (sql, dialect) => {
    expect(Array.from(tokens(sql, dialect), ({ text }) => text).join('')).toBe(sql)
  })
  fc.assert(property, SEEDED)
})

test('no value changes the shape of its statement', () => {
  const property = fc.property(text, text, dialect, (first, second, dialect) => {
    const sql = dialect === 'postgres' ? 'SELECT $1, a, $2' : 'SELECT ?, a, ?'
    const filled = runnable(sql, [first, second], dialect).text
    expect(analyze(filled, dialect)).toMatchObject({ shape: 'SELECT ?, a, ?', placeholders: [] })
  })
  fc.assert(property, SEEDED)
})

test('reads megabytes of escapes', () => {
  const read = [...tokens(`SELECT '${"\\'".repeat(2e6)}', ?`, 'mysql')]
  expect(read.filter(({ kind }) => kind === 'parameter')).toHaveLength(1)
})
