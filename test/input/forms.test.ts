import fc from 'fast-check'
import { Hono } from 'hono'
import { serviceRoutes } from 'hono-lantern/broker'
import { describe, expect, test } from 'vitest'
import { nestFields } from '../../src/input/fields.ts'
import { InputError } from '../../src/input/input-error.ts'
import { parseMultipart } from '../../src/input/multipart.ts'
import { parseUrlEncoded } from '../../src/input/urlencoded.ts'
import { brokerOf } from '../broker/harness.ts'
import { withAction } from '../mvc/harness.ts'

const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data; boundary=x'
const SEEDED = { seed: 19, numRuns: 200 }

const binary = (text) => Buffer.from(text, 'latin1')
const multipart = (...parts) =>
  binary(
    `${parts.map((part) => `--x\r\nContent-Disposition: form-data; ${part}\r\n`).join('')}--x--`,
  )

const LAYERS = {
  async broker(app) {
    const operations = { echo: { contexts: ['http-post'] } }
    const broker = brokerOf([{ name: 'a', service: { echo: (named) => named }, operations }])
    return { app: app.route('/', serviceRoutes(broker)), path: '/rpc/a/echo' }
  },
  async mvc(app) {
    await withAction(async ({ c, params }) => c.json({ d: await params.body() }), {}, { app })
    return { app, path: '/' }
  },
}

describe.each(Object.keys(LAYERS))('the %s layer', (layer) => {
  async function post(body, type = FORM, own = new Hono()) {
    const { app, path } = await LAYERS[layer](own)
    const headers = { 'content-type': type, accept: 'application/json' }
    const response = await app.request(path, { method: 'POST', headers, body })
    const { d, e, error } = await response.json()
    return response.ok ? d : `${response.status} ${e?.m ?? error}`
  }

  test.each([
    ['tags[]=a&tags[]=b&one[]=c', { tags: ['a', 'b'], one: ['c'] }],
    ['a.city=x&a[zip]=1', { a: { city: 'x', zip: '1' } }],
    ['r[1].n=b&r[0].n=a', { r: [{ n: 'a' }, { n: 'b' }] }],
    ['r[][n]=a&r[][m]=b&r[][n]=c', { r: [{ n: 'a', m: 'b' }, { n: 'c' }] }],
    ['t[0]=a&t[1]=b&t[]=new', { t: ['a', 'b', 'new'] }],
    ['t[]=new&t[0]=a&t[]=last', { t: ['a', 'new', 'last'] }],
    ['t[7]=a&t[]=new', { t: { 7: 'a', 8: 'new' } }],
    ['r[0][n]=a&r[][n]=new', { r: [{ n: 'a' }, { n: 'new' }] }],
    ['r[][n]=new&r[0][n]=a&r[][m]=b', { r: [{ n: 'a' }, { n: 'new', m: 'b' }] }],
    ['a=1&_lantern_box=b', { a: '1' }],
    ['n[999999999]=1', { n: { 999999999: '1' } }],
    ['a.b=2&a=1&c[=3&toString=4', { a: '1', 'a.b': '2', 'c[': '3', toString: '4' }],
    ['\uFEFFa=100%&b=x+y\r\n', { a: '100%', b: 'x y' }],
    ['_charset_=windows-1252&a=%80', { _charset_: 'windows-1252', a: '€' }],
  ])('reads %j', async (body, fields) => expect(await post(body)).toEqual(fields))

  test.each([
    [`${FORM}; charset=ISO-8859-1`, 'a=Jos%E9', 'José'],
    [`${FORM};charset="Shift_JIS"`, 'a=%93%FA%96%7B', '日本'],
    [FORM, Buffer.from('\uFEFFa=é', 'utf16le'), 'é'],
    ['application/json; charset=latin1', binary('{"a":"é"}'), 'é'],
    ['application/json; charset=latin1', '{"a":"é"}', 'é'],
    ['application/json', Buffer.from('\uFEFF{"a":"é"}', 'utf16le'), 'é'],
    [`${MULTIPART}; charset=latin1`, multipart('name=a\r\n\r\né'), 'é'],
    [MULTIPART, multipart('name="a"\r\nContent-Type: text/plain; charset=latin1\r\n\r\né'), 'é'],
    [MULTIPART, multipart('name="a"\r\n\r\n', 'name="file"; filename=""\r\n\r\n'), ''],
  ])('decodes %s (%#)', async (type, body, a) => expect(await post(body, type)).toEqual({ a }))

  test.each([
    ['a=Jos%E9', FORM, /^400 The field "a" is not valid UTF-8/],
    ['a=%E9', `${FORM}; charset=klingon`, /^4\d\d The charset "klingon"/],
    [' {"a":1}', FORM, /^400 .*looks like JSON/],
    ['[1]', FORM, /^400 .*looks like JSON/],
    ['a[__proto__][admin]=1', FORM, /^400 .*__proto__/],
    ['_lantern_box=a[__proto__]', FORM, /^400 .*__proto__/],
    ['constructor.prototype.admin=1', FORM, /^400 .*constructor/],
    [`a${'[b]'.repeat(20)}=1`, FORM, /^400 .*more than 20 deep/],
    [multipart('name=a\r\n\r\n1').subarray(0, -5), MULTIPART, /^400 .*no closing boundary/],
  ])('refuses %s', async (body, type, message) => expect(await post(body, type)).toMatch(message))

  test('reads a form that a middleware has parsed', async () => {
    const app = new Hono().use((c, next) => c.req.formData().then(next))
    expect(await post('a.b=1', FORM, app)).toEqual({ a: { b: '1' } })
  })
})

const text = fc.string({ unit: 'grapheme' })

test('reads back what URLSearchParams and FormData write', async () => {
  // FormData changes line breaks, and a backslash is an escape to some clients.
  const line = text.filter((each) => !/[\r\n\\%]/.test(each))
  const roundTrip = fc.asyncProperty(
    fc.array(fc.tuple(line, line)),
    fc.uint8Array(),
    async (entries, bytes) => {
      expect(parseUrlEncoded(binary(`${new URLSearchParams(entries)}`))).toEqual(entries)
      const form = new FormData()
      form.append('file', new File([bytes], 'é"a.bin'))
      for (const [name, value] of entries) form.append(name, value)
      const sent = new Response(form)
      const body = new Uint8Array(await sent.arrayBuffer())
      const [[, file], ...rest] = parseMultipart(body, sent.headers.get('content-type'))
      expect([file.name, new Uint8Array(await file.arrayBuffer()), rest]).toEqual([
        'é"a.bin',
        bytes,
        entries,
      ])
    },
  )
  await fc.assert(roundTrip, { ...SEEDED, numRuns: 60 })
})

test('rebuilds any nested value from its fields', () => {
  const keys = fc.constantFrom('a', 'b', 'name', 'toString')
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.array(tie('value'), { minLength: 1, maxLength: 3 }),
      tie('object'),
    ),
    object: fc.dictionary(keys, tie('value'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
  }))
  const roundTrip = fc.property(object, fc.boolean(), (value, dotted) => {
    const step = (name, key) =>
      name && !dotted ? `${name}[${key}]` : `${name}${name && '.'}${key}`
    const flatten = (node, name) =>
      typeof node === 'string'
        ? [[name, node]]
        : Object.entries(node).flatMap(([key, each]) => flatten(each, step(name, key)))
    expect(nestFields(flatten(value, ''))).toEqual(value)
  })
  fc.assert(roundTrip, SEEDED)
})

test('whatever the names, every value is kept once, or the form is refused', () => {
  const piece = fc.constantFrom(
    'a',
    'b',
    '.a',
    '[b]',
    '[]',
    '[0]',
    '[2]',
    '[',
    '.',
    '[__proto__]',
    '.constructor',
  )
  const names = fc.array(fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join('')))
  const leaves = (node) => (typeof node === 'number' ? [node] : Object.values(node).flatMap(leaves))
  const keepsAll = fc.property(names, (all) => {
    const read = () => leaves(nestFields(all.map((name, at) => [name, at]))).sort((a, b) => a - b)
    try {
      expect(read()).toEqual([...all.keys()])
    } catch (error) {
      if (!(error instanceof InputError) || !all.join().includes('__proto__')) throw error
    }
    expect(Object.keys(Object.prototype)).toEqual([])
  })
  fc.assert(keepsAll, { ...SEEDED, numRuns: 3000 })
})
