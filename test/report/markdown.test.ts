import fc from 'fast-check'
import { marked } from 'marked'
import { expect, test } from 'vitest'
import { collectorReport } from '../../src/report/markdown/collector.ts'
import { markdownReport } from '../../src/report/markdown/report.ts'
import { printable } from '../../src/report/markdown/text.ts'
import { relativePath } from '../../src/report/paths.ts'
import { profileOf, runQueries } from './runs.ts'

const ROOT = process.cwd()
const CONTROL = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\p{Cs}]/u

function troubled(c) {
  runQueries(25)
  console.warn('low on tea', new Error('with a stack'))
  throw new RangeError(`out of tea for ${c.req.header('x-api-key')}`)
}

test('findings come first, with relative paths and no secret', async () => {
  const secret = 'sk-4f9a8b7c6d5e4f3a'
  const profile = await profileOf(troubled, '/albums', { headers: { 'x-api-key': secret } })
  const report = markdownReport(profile, ROOT)
  expect(report).toMatch(/^# GET \/albums → 500 in .*\n\nProfile .*\n\n## Findings\n\n/)
  expect(report).toMatch(
    /\*\*Error\*\* \(errors\): `RangeError: out of tea for \[masked\]` at test\/report\/markdown\.test\.ts:\d+/,
  )
  expect(report).toMatch(/^> \d+ \| +throw new RangeError/m)
  expect(report).toMatch(/^25 × in 25 ms at test\/report\/runs\.ts:\d+: SELECT name/m)
  for (const text of [
    report,
    ...['db', 'errors', 'logs'].map((name) => collectorReport(profile, name, ROOT)),
  ]) {
    expect(text).not.toContain(ROOT)
    expect(text).not.toContain(secret)
  }
})

test('a healthy request says so in one line', async () => {
  expect(markdownReport(await profileOf((c) => c.text('ok')), ROOT)).toContain(
    '\n\nNo findings.\n\n',
  )
})

test('the user has a section, and values that JSON lacks are readable', async () => {
  class Member {
    name = 'Ada'
    since = new Date(0)
    image = undefined
    roles = new Set([7n])
    $type = 'own'
  }
  const withBio = (bio) =>
    profileOf((c) => {
      c.set('user', Object.assign(new Member(), bio))
      return c.text('ok')
    })
  const profile = await withBio({})
  expect(markdownReport(profile, ROOT)).toContain('## User\n\n```\nAda, via c.var.user\n```')
  expect(markdownReport(profile, ROOT)).not.toMatch(/## (Cache|Mail|Model calls|Websocket)/)
  expect(collectorReport(profile, 'auth', ROOT)).toContain(
    'Member {"name":"Ada","since":Date(1970-01-01T00:00:00.000Z),"image":undefined,"roles":Set(1) [7n],"$type":"own"}',
  )
  expect(collectorReport(await withBio({ bio: 'tea '.repeat(100) }), 'auth', ROOT)).toContain(
    '\nuser.since: Date(1970-01-01T00:00:00.000Z)\nuser.image: undefined\n',
  )
})

test('a huge profile says what is left out, and its pages have all of it', async () => {
  const profile = await profileOf((c) => {
    for (let table = 0; table < 60; table++)
      runQueries(5, `SELECT ${'a, '.repeat(60)} b FROM t${table} WHERE id = ?`)
    return c.text('x'.repeat(100_000))
  })
  const report = markdownReport(profile, ROOT)
  expect(report.length).toBeLessThanOrEqual(8000)
  expect(report).toMatch(/\d+ more left out: `hono-lantern show \w{8} findings`/)
  expect(report).toMatch(/\d+ more left out: `hono-lantern show \w{8} db`/)
  const ids = []
  for (let offset = 0; offset >= 0; ) {
    const page = collectorReport(profile, 'db', ROOT, offset)
    expect(page.length).toBeLessThanOrEqual(8000)
    ids.push(...[...page.matchAll(/^#(\d+) /gm)].map(([, id]) => Number(id)))
    offset = Number(/--offset (\d+)/.exec(page)?.[1] ?? -1)
  }
  expect(ids).toEqual([...Array(300).keys()])
})

test("a user's own data under a built-in collector's name still gives a report", async () => {
  const { findings: _, ...older } = await profileOf((c) => c.text('ok'))
  const profile = { ...older, collectors: { db: 7, logs: null, request: { chain: 1 }, time: [] } }
  expect(markdownReport(profile, ROOT)).toContain('No findings.')
  expect(collectorReport(profile, 'db', ROOT)).toContain('```\n7\n```')
})

test('no recorded text leaves its code span or block, reaches the terminal, or breaks the limit', async () => {
  const base = await profileOf(troubled, '/albums', { method: 'POST', body: 'tea' })
  const piece = fc.constantFrom(
    ...[
      '`',
      '```',
      '\n```\n',
      '~~~',
      '\n# ',
      '\r',
      '\x1b[2J',
      '\x9b',
      '\u202e',
      '\ud83d',
      '😀',
      '\\',
      ' ',
    ],
    ...['<b>', '[a](b)', '**', '`'.repeat(700), '\0'.repeat(300), 'x'.repeat(3000)],
  )
  const hostile = fc.array(piece, { maxLength: 6 }).map((parts) => `*${parts.join('EVIL')}EVIL`)
  const { config: _, ...collectors } = base.collectors
  const property = fc.property(hostile, fc.integer({ min: 1, max: 40 }), (text, copies) => {
    const profile = JSON.parse(JSON.stringify({ ...base, collectors }), (key, value) => {
      if (['findings', 'lines'].includes(key)) return Array(copies).fill(value).flat()
      return typeof value === 'string' && key !== 'id' ? text : value
    })
    profile.collectors[text] = text
    for (const report of [markdownReport(profile, ROOT), collectorReport(profile, 'logs', ROOT)]) {
      expect(report.length).toBeLessThanOrEqual(8000)
      expect(report).not.toMatch(CONTROL)
      const outsideCode = marked.parse(report).replace(/<code>.*?<\/code>/gs, '')
      expect(outsideCode).not.toMatch(/EVIL|<(a|b|em)\b/)
      expect(outsideCode).toContain('recorded data')
    }
  })
  fc.assert(property, { seed: 17, numRuns: 100 })
})

test('printable JSON means the same', () => {
  const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
    const json = printable(JSON.stringify(`${text}\x9b\u{e0041}`))
    expect(json).not.toMatch(CONTROL)
    expect(JSON.parse(json)).toBe(`${text}\x9b\u{e0041}`)
  })
  fc.assert(property, { seed: 17 })
})

test.each([
  ['/repo/api/src/a.ts', '/repo/api', 'src/a.ts'],
  ['/repo/api-db/a.ts', '/repo/api/', '../api-db/a.ts'],
  ['C:\\repo\\src\\a.ts', 'C:\\repo', 'src/a.ts'],
  ['node:events', '/repo', 'node:events'],
])('%s from %s is %s', (file, root, relative) => {
  expect(relativePath(file, root)).toBe(relative)
})
