import fc from 'fast-check'
import { h } from 'preact'
import { describe, expect, test } from 'vitest'
import { maskMultipart } from '../../src/masking/formats/multipart.ts'
import { compareProfiles } from '../../src/report/comparison.ts'
import { indentJson } from '../../src/report/exchange.ts'
import { diffLines } from '../../src/report/line-diff.ts'
import { matchesFilter } from '../../src/report/request-filter.ts'
import { groupRequests } from '../../src/report/request-groups.ts'
import { routeStats } from '../../src/report/route-stats.ts'
import { addFile } from '../../ui/client/profile-cache.ts'
import { hashOf, selectionOf } from '../../ui/client/selection.ts'
import { readProfileFile } from '../../ui/export/profile-file.ts'
import { planReplay } from '../../ui/replay/plan.ts'
import { buildRequest } from '../../ui/replay/request.ts'

const profile = (fields = {}) => ({
  ...{ version: 1, id: 'a', kind: 'http', method: 'GET', url: '/żółć', route: '/', status: 200 },
  ...{ startedAt: 1, durationMs: 5, facts: {}, entries: [], errors: [], collectors: {}, ...fields },
})

describe('comparing', () => {
  test('gives the headline, and the calls that changed', () => {
    const run = (durationMs, count, operations) =>
      profile({
        durationMs,
        collectors: {
          db: { count, durationMs: 1, shapes: [] },
          services: { count: 1, operations },
        },
      })
    const call = (operation, count) => ({ service: 'mail', operation, count })
    const { headline, calls } = compareProfiles(
      run(48.2, 26, [call('send', 1), call('find', 9)]),
      run(6.1, 2, [call('send', 2)]),
    )
    expect(headline).toBe('26 queries → 2, 48 ms → 6 ms')
    expect(calls).toEqual([
      { name: 'mail.find', before: 9, after: 0 },
      { name: 'mail.send', before: 1, after: 2 },
    ])
  })

  test('claims nothing of a collector that one side lacks', () => {
    const before = profile({
      collectors: { db: { count: 3, shapes: [{ shape: 'select', count: 3 }] } },
    })
    const result = compareProfiles(before, profile({ status: 500 }))
    expect(result).toMatchObject({
      headline: 'Status 200 → 500, 5 ms → 5 ms',
      statements: undefined,
      response: undefined,
    })
  })

  test('a diff holds both texts', () => {
    const lines = fc.array(fc.constantFrom('a', 'b', 'c', ''))
    fc.assert(
      fc.property(lines, lines, (before, after) => {
        const without = (sign) =>
          diffLines(before, after).flatMap((line) => (line.sign === sign ? [] : line.text))
        expect([without('+'), without('-')]).toEqual([before, after])
      }),
      { seed: 11, numRuns: 300 },
    )
    expect(
      diffLines([...'xaby'], [...'abz'])
        .map(({ sign }) => sign)
        .join(''),
    ).toBe('-  -+')
  })

  test('indents JSON as JSON.stringify does, and rounds nothing', () => {
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 5 }), (value) => {
        expect(indentJson(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2))
      }),
      { seed: 13 },
    )
    expect(indentJson('[12345678901234567890,"cu')).toBe('[\n  12345678901234567890,\n  "cu')
  })
})

describe('planning a replay', () => {
  const plan = (request, fields = {}) =>
    planReplay(
      profile({ method: 'POST', collectors: { request: { headers: {}, ...request } }, ...fields }),
      'localhost',
    )

  test('leaves to the browser what the browser sets', () => {
    const headers = {
      host: '127.0.0.1:3000',
      cookie: 'sid=[masked]',
      'if-none-match': '"a"',
      'x-lantern-cpu': '1',
      accept: '*/*',
    }
    expect(plan({ headers }, { method: 'GET' })).toMatchObject({
      headers: [['accept', '*/*']],
      credentials: 'same-origin',
      caveats: [],
      unsafe: false,
    })
  })

  test.each([
    [{ body: { size: 9, text: 'a=[masked]' } }, 'masked value'],
    [{ body: { size: 9, text: 'a', truncated: true } }, 'Only part'],
    [{ body: { size: 9, text: 'a… [+8 characters]' } }, 'Only part'],
    [{ body: { size: 9, text: null } }, 'not recorded'],
    [{ body: { size: 9, text: 'é', contentType: 'text/plain; charset=latin1' } }, 'UTF-8'],
    [{ headers: { host: 'north.localhost:3000' } }, 'went to north.localhost'],
  ])('warns of %j', (request, words) => {
    expect(plan(request).caveats).toEqual([expect.stringContaining(words)])
  })

  test.each([
    { body: { size: 9, text: 'a', truncated: true } },
    { body: { size: 9, text: 'a… [+8 characters]' } },
    { body: { size: 9, text: null }, headers: { 'content-encoding': 'gzip' } },
    { body: { size: 1, text: 'é', contentType: 'text/plain; charset=latin1' } },
    { body: { size: 4, text: 'Jos\uFFFD' } },
    { body: { size: 1, text: 'a' }, headers: { 'content-length': '9' } },
    { body: null, headers: { 'content-length': '9' } },
    { body: { size: 9, text: '[file]', truncated: true, contentType: 'multipart/form-data' } },
  ])('sends a chosen file, or nothing, in place of %j', async (request) => {
    const planned = plan(request)
    expect(planned.caveats).toEqual([expect.stringContaining('left out')])
    const { body, headers } = buildRequest(planned, { body: planned.body.start })
    expect([body, headers.has('content-encoding')]).toEqual([null, false])
    expect(await buildRequest(planned, { file: new File(['real'], 'a') }).body.text()).toBe('real')
  })

  test('refuses a mask or a cut URL, and takes its correction', async () => {
    const masked = plan({ body: { size: 9, text: '{"pin":"[masked]"}' } })
    expect(() => buildRequest(masked)).toThrow('in the body')
    expect(await buildRequest(masked, { body: '{"pin":1}' }).body.text()).toBe('{"pin":1}')
    expect(() => buildRequest(plan({}, { url: '/?token=%5Bmasked%5D' }))).toThrow('in the URL')
    expect(() => buildRequest(plan({}, { url: `/${'a'.repeat(20_000)}` }))).toThrow('Complete')
  })

  test('records no file, and sends only true fields, wherever an upload was cut', async () => {
    const text = fc
      .array(fc.constantFrom('a', 'ż', '\r\n', '--', '\r\n\r\n', '[file]'))
      .map((it) => it.join(''))
    const field = fc.tuple(fc.constantFrom('title', 'password', 'photo'), text)
    const property = fc.asyncProperty(
      fc.array(field, { minLength: 1 }),
      fc.integer({ min: 150, max: 1500 }),
      async (fields, length) => {
        const form = new FormData()
        for (const [name, value] of fields)
          form.append(
            name,
            name === 'photo'
              ? new File([`${value}PIXELS`], 'a.png')
              : name === 'password'
                ? `${value}hunter2`
                : value,
          )
        const original = new Response(form)
        const contentType = original.headers.get('content-type')
        const whole = await original.text()
        const masked = maskMultipart(whole.slice(0, length), contentType, {
          field: (name) => name === 'password',
          hides: (_value, isSecret) => isSecret,
        })
        expect(masked.text).not.toMatch(/PIXELS|hunter2/)
        const isTruncated = length < whole.length
        const body = {
          contentType,
          size: Buffer.byteLength(whole),
          text: masked.text,
          truncated: isTruncated || masked.lostFiles,
        }
        const request = buildRequest(plan({ body, headers: { 'content-type': contentType } }))
        const sent = request.body ? [...(await new Response(request.body, request).formData())] : []
        const titles = fields.filter(([name]) => name === 'title')
        expect(sent).toEqual(isTruncated ? titles.slice(0, sent.length) : titles)
      },
    )
    await fc.assert(property, { seed: 19, numRuns: 150 })
  })
})

describe('opening a file', () => {
  const read = (...parts) => readProfileFile(new File(parts, 'saved.json'))
  const json = JSON.stringify(profile())
  const utf16 = (text) => Buffer.from(text, 'utf16le')

  test('refuses a code page and UTF-32 with the cause', async () => {
    const inCp1252 = JSON.stringify(profile({ url: '/\x80' }), null, 2)
    await expect(read(Buffer.from(inCp1252, 'latin1'))).rejects.toThrow(/line 6: .*Windows-1252/)
    await expect(read(Uint32Array.of(0xfeff, 0x7b, 0x7d))).rejects.toThrow('UTF-32')
  })

  test('takes UTF-8 and UTF-16, with or without a mark', async () => {
    for (const text of [json, `\uFEFF${json}`]) {
      for (const bytes of [text, utf16(text), utf16(text).swap16()])
        expect(await read(bytes)).toEqual(profile())
    }
  })

  test.each([
    ['', 'is damaged: it is not complete JSON'],
    ['null', 'is not a Lantern profile'],
    ['{"version":2}', 'is in format 2, from a newer Lantern'],
    [JSON.stringify(profile({ entries: [null] })), '"entries" is missing or wrong'],
    [JSON.stringify(profile({ startedAt: 1e99 })), '"startedAt" is missing or wrong'],
  ])('refuses %s', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message)
  })

  test('leaves no panel able to draw a link that runs code', () => {
    addFile(profile())
    const drawn = (href) => h('a', { href }).props.href
    expect(drawn(' Java\nScript:alert(1)')).toBeUndefined()
    expect(drawn('vscode://file/a.ts:1')).toBe('vscode://file/a.ts:1')
  })

  test('refuses an oversized file', async () => {
    await expect(read(new Uint8Array(65 * 2 ** 20))).rejects.toThrow(
      'saved.json is 65 MB, and a profile can be 64 MB at most.',
    )
  })
})

describe('the list', () => {
  test('has each request once, however they are linked', () => {
    const id = fc.constantFrom(...'abcdefg')
    const summary = fc.record({ id, parentId: fc.option(id), kind: fc.constantFrom('http', 'job') })
    fc.assert(
      fc.property(
        fc.uniqueArray(summary, { selector: (it) => it.id }),
        fc.dictionary(id, id),
        (summaries, owners) => {
          const ids = groupRequests(summaries, owners).map((row) => row.summary.id)
          expect(ids.sort()).toEqual(summaries.map((it) => it.id).sort())
        },
      ),
      { seed: 17, numRuns: 300 },
    )
  })

  test('filters by time and by N+1', () => {
    const slow = profile({ durationMs: 200, facts: { nPlusOne: true } })
    const filters = [{ slow: '200' }, { slow: '500' }, { nPlusOne: true }, { errors: true }]
    expect(filters.map((filter) => matchesFilter(slow, filter))).toEqual([true, false, true, false])
  })

  test('gives the median and 95th percentile of finished requests', () => {
    const finished = Array.from({ length: 20 }, (_, n) =>
      profile({ durationMs: 20 - n, facts: { queries: 3 } }),
    )
    expect(routeStats([...finished, profile({ pending: true })])).toEqual([
      { route: 'GET /', count: 20, medianMs: 10.5, p95Ms: 19, queries: 3, nPlusOne: 0, errors: 0 },
    ])
  })

  test('a link leads back to its selection', () => {
    for (const selection of [
      { id: 'a-_1' },
      { id: 'a', panel: 'my cart/2' },
      { id: 'a', against: '~1' },
      { id: 'a', against: '' },
    ]) {
      expect(selectionOf(`#${hashOf(selection)}`)).toEqual(selection)
    }
    expect(selectionOf('#a/%')).toEqual({ id: 'a' })
  })
})
