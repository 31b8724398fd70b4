import { expect, test } from 'vitest'
import { recordQuery } from '../../../collectors/db/index.ts'
import { profiled } from './harness.ts'

const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at)).join(', ')

async function findingsOf(statementAt) {
  const run = await profiled()
  const { findings } = await run(() => {
    for (let n = 1; n <= 6; n++) {
      const [sql, ...params] = statementAt(n)
      recordQuery({ sql, params })
    }
  })
  return findings.map(({ type, count }) => `${type} ${count}`)
}

test.each([
  (n) => [`INSERT INTO t VALUES ${rows(200, (at) => `(${n}, ${at})`)}`],
  (n) => ['INSERT INTO t VALUES (?, now()), (?, now())', n, -n],
  (n) => ['INSERT INTO t SELECT unnest($1::int[])', [n, -n]],
  (n) => ['SELECT * FROM t WHERE shop = ? AND id IN (?, ?)', 7, n, -n],
  (n) => ['DELETE FROM t WHERE id = ANY($1)', [n, -n]],
  (n) => ['SELECT * FROM t WHERE shop = $1 LIMIT $2 OFFSET $3', 7, 50, n * 50],
  (n) => [`SELECT * FROM t LIMIT ${n * 50}, 50`],
  (n) => ['SELECT * FROM t WHERE id > ? ORDER BY id LIMIT 50', n * 50],
  (n) => ['SELECT * FROM t WHERE (at, id) > (?, ?) LIMIT 50', n, -n],
  (n) => ['SELECT * FROM t WHERE at > ? OR (at = ? AND id > ?) LIMIT 50', n, n, -n],
  (n) => ['SELECT * FROM t WHERE ($1::int IS NULL OR id > $1) LIMIT 5', n > 1 ? n * 5 : null],
  (n) => ['SELECT * FROM t WHERE (? IS NULL OR id > ?) AND shop = ? LIMIT 5', n, n, 3],
  (n) => ['SELECT * FROM t WHERE (at = $1 AND id < $2) OR at < $1 LIMIT 5', n, -n],
  (n) => ['SELECT * FROM t WHERE id > coalesce($1, 0) LIMIT 5', n],
  (n) => ['SELECT * FROM t WHERE ? < id LIMIT 5', n],
])('a batch or a page is no N+1: %s', async (statementAt) => {
  expect(await findingsOf(statementAt)).toEqual([])
})

test.each([
  (n) => ['INSERT INTO t VALUES (?, ?)', n, -n],
  (n) => ['INSERT INTO t VALUES ($1, $2)', n, ['a', 'b']],
  (n) => ["SELECT * FROM t WHERE owner = ? AND state IN ('new', 'paid')", n],
  (n) => ['SELECT * FROM t WHERE owner IN ($1) OFFSET $2', n, 0],
  (n) => ['SELECT * FROM t WHERE owner = ? LIMIT 10 OFFSET 0', n],
  (n) => ['SELECT * FROM t WHERE owner <> ? LIMIT 10', n],
  (n) => ['SELECT * FROM t WHERE at < ? ORDER BY at DESC LIMIT 1', n],
  (n) => ['SELECT * FROM t WHERE ($1::int IS NULL OR owner = $1) AND id > $2 LIMIT 5', n, 3],
  (n) => ['SELECT * FROM t WHERE owner = ? AND id > ? LIMIT 5', n, n * 10],
  (n) => ['SELECT * FROM t WHERE ? <> owner LIMIT 10', n],
  (n) => ['SELECT * FROM t WHERE data ->> ? = 1 LIMIT 10', `k${n}`],
])('one statement for each row still is: %s', async (statementAt) => {
  expect(await findingsOf(statementAt)).toEqual(['n+1 6'])
})

test('only the beginning and the end of a huge text are read', async () => {
  const run = await profiled()
  const values = rows(100_000, (at) => `(${at}, 'a')`)
  const data = await run(() => {
    recordQuery({ sql: `INSERT INTO t VALUES ${values} RETURNING id` })
    recordQuery({ sql: `BEGIN; INSERT INTO t VALUES ${values}; COMMIT;` })
    recordQuery({ sql: 'SELECT 1' })
  })
  expect(data.queries[0]).toMatchObject({ type: 'insert', incomplete: true })
  expect(JSON.stringify(data.shapes)).not.toContain('RETURNING')
  expect(data.queries[2]).not.toHaveProperty('transaction')
})

test.each([
  ['SELECT a ORDER BY ?', true],
  ['SELECT a, b ORDER BY a DESC, ? LIMIT 5', true],
  ['SELECT a GROUP BY (?)', true],
  ['SELECT a ORDER BY ? + a', undefined],
  ['SELECT a ORDER BY coalesce(a, ?)', undefined],
  ['SELECT a ORDER BY a LIMIT 5, ?', undefined],
])('a number that is a whole sort key has no literal: %s', async (sql, incomplete) => {
  const run = await profiled()
  const { queries } = await run(() => recordQuery({ sql, params: [1] }))
  expect(queries[0].incomplete).toBe(incomplete)
})
