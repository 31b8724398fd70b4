import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Masker } from '../../src/masking/masker.ts'
import { Redaction } from '../../src/masking/redaction.ts'
import { formatBytes, formatMs } from '../../src/report/format.ts'
import { snapshot } from '../../src/snapshot/snapshot.ts'
import { state } from '../../ui/client/index.ts'
import { tokenize } from '../../ui/kit/highlight.ts'
import { copyable, describe as describeValue, preview } from '../../ui/kit/snapshot-node.ts'
import { editorUrl, shortPath } from '../../ui/kit/source.ts'

const stored = (value) => snapshot(value, new Masker(new Redaction())).value

test('formats times and sizes to three figures', () => {
  expect([0, 0.001, 0.456, 12.34, 999.4, 999.6, 61_000].map(formatMs).join('|')).toBe(
    '0 ms|<0.01 ms|0.46 ms|12.3 ms|999 ms|1 s|61 s',
  )
  expect([0, 0.5, 1023, 1536, -2048, 2 ** 42].map(formatBytes).join('|')).toBe(
    '0 B|0.5 B|1,023 B|1.5 KB|-2 KB|4,096 GB',
  )
})

describe('highlighting', () => {
  test.each([
    ['sql', "SELECT 'from' -- and", ['keyword', 'string', 'note']],
    ['ts', 'const a = f("//", 1)', ['keyword', 'type', 'string', 'number']],
    ['json', '{"a":"b","c":null}', ['type', 'string', 'type', 'keyword']],
    [
      'html',
      '<a href="x">it\'s</a>',
      ['keyword', 'type', 'string', 'keyword', 'keyword', 'keyword'],
    ],
    ['shell', "curl -H 'a'", ['type', 'keyword', 'string']],
    ['constructor', 'select', []],
  ])('colours %s', (language, code, kinds) => {
    expect(tokenize(code, language).flatMap(([, kind]) => kind ?? [])).toEqual(kinds)
  })

  test('keeps every character', () => {
    const code = fc.string({ unit: fc.constantFrom(...'\'"`\\/*-<>!=$#: \n1a(', 'select', '<!--') })
    fc.assert(
      fc.property(code, fc.constantFrom('sql', 'js', 'json', 'html', 'shell'), (text, language) => {
        expect(
          tokenize(text, language)
            .map(([piece]) => piece)
            .join(''),
        ).toBe(text)
      }),
      { seed: 3, numRuns: 500 },
    )
  })
})

describe('snapshot values', () => {
  class Cart {
    size = 1
  }
  const cycle = {}
  cycle.self = cycle

  test.each([
    [undefined, 'undefined'],
    [Number.NaN, 'NaN'],
    [10n, '10n'],
    [Symbol('id'), 'Symbol(id)'],
    [/a/g, '/a/g'],
    [new URL('http://localhost/'), 'URL(http://localhost/)'],
    [new Date(Number.NaN), 'Date(Invalid Date)'],
    [new Map([['a', 1]]), 'Map(1) { "a": 1 }'],
    [new Set([1]), 'Set(1) [1]'],
    [Buffer.from('hi'), 'Buffer(2 B) "hi"'],
    [new Cart(), 'Cart { size: 1 }'],
    [[new TypeError('no')], '[TypeError: no]'],
    [function total() {}, 'ƒ total()'],
    [Object.defineProperty({}, 'a', { get: () => 1, enumerable: true }), '{ a: getter, not run }'],
    [cycle, '{ self: circular reference }'],
    [{ $type: 'Map', $$type: 1, $omitted: 2 }, '{ $type: "Map", $$type: 1, $omitted: 2 }'],
  ])('reads %o', (value, text) => {
    expect(preview(stored(value))).toBe(text)
  })

  test.each([Array.from, (items) => new Set(items), (items) => new Map(items.entries())])(
    'counts what a limit cut (%#)',
    (make) => {
      const { text, children } = describeValue(
        stored(make(Array.from({ length: 2005 }, (_, n) => n))),
      )
      expect(text).toMatch(/\(2,?005\)/)
      expect(preview(children.at(-1)[1])).toBe('5 not recorded')
    },
  )

  test('copies JSON as the app had it', () => {
    const names = fc.constantFrom('$type', '$$type', '$omitted', 'a')
    const value = fc.dictionary(
      names,
      fc.oneof(fc.constant('"$$type":'), fc.dictionary(names, fc.nat())),
    )
    fc.assert(
      fc.property(value, (it) => void expect(JSON.parse(copyable(stored(it)))).toEqual({ ...it })),
      { seed: 5 },
    )
  })
})

test.each([
  ['vscode://file/{file}:{line}', '/app/a b#$&.ts', 'vscode://file/app/a%20b%23%24%26.ts:4'],
  ['vscode://file/{file}:{line}', 'C:\\app\\a.ts', 'vscode://file/C:/app/a.ts:4'],
  ['idea://open?file={file}&line={line}', '/app/a.ts', 'idea://open?file=/app/a.ts&line=4'],
  ['{file}', 'javascript:alert(1)', 'javascript%3Aalert(1)'],
])('links %s to %s', (editor, file, url) => {
  state.settings = { editor }
  expect(editorUrl({ file, line: 4 })).toBe(url)
})

test('shortens only the paths inside the project', () => {
  state.settings = { root: '/app' }
  expect(['/app/src/a.ts', '/apple/a.ts'].map(shortPath)).toEqual(['src/a.ts', '/apple/a.ts'])
})
