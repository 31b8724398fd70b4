import fc from 'fast-check'
import { expect, test } from 'vitest'
import { failedQueryIn, noteFailedQuery } from '../../../src/authoring/failed-queries.ts'
import { readableMessage } from '../../../src/profiler/zod-message.ts'

test('a list of issues becomes a line each', () => {
  const issues = [
    { path: ['tags', 0], message: 'Too long' },
    { path: [], message: 'Pick one' },
  ]
  expect(readableMessage(JSON.stringify(issues, null, 2))).toBe('tags.0: Too long\nPick one')
})

test('any other message is left as it is', () => {
  const others = fc.oneof(
    fc.json(),
    fc.string().map((text) => `[{${text}`),
    fc.constant('[{"path":[],"message":"a"},null]'),
  )
  fc.assert(
    fc.property(others, (text) => readableMessage(text) === text),
    { seed: 1 },
  )
})

test('an error borrows a line only from the one statement that it quotes', () => {
  const failed = ['a', 'b'].map((table, index) => ({
    sql: `delete from ${table}`,
    message: 'database is locked',
    site: { file: '/app.ts', line: index + 1, column: 1 },
  }))
  function siteQuotedIn(message, queries) {
    const scope = {}
    for (const query of queries) noteFailedQuery(scope, query)
    return failedQueryIn(scope, message).site
  }
  expect(siteQuotedIn('Failed query: delete from b', failed)).toBe(failed[1].site)
  expect(siteQuotedIn('database is locked', failed.slice(0, 1))).toBe(failed[0].site)
  expect(siteQuotedIn('database is locked', failed)).toBeUndefined()
  expect(siteQuotedIn('Something else', failed)).toBeUndefined()
})
