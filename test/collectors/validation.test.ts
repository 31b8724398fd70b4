import { sValidator } from '@hono/standard-validator'
import { zValidator } from '@hono/zod-validator'
import { Hono } from 'hono'
import { every } from 'hono/combine'
import { HTTPException } from 'hono/http-exception'
import { validator } from 'hono/validator'
import { MASK } from 'hono-lantern'
import * as v from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { serveProfiled } from '../mvc/harness.ts'
import { testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const zodSchema = (zod = z) =>
  zod.object({
    email: zod.string().trim().email('Not an email'),
    age: zod.coerce.number().min(18, 'Too young'),
  })
const valibotSchema = () =>
  v.object({
    email: v.pipe(v.string(), v.trim(), v.email('Not an email')),
    age: v.pipe(v.unknown(), v.transform(Number), v.minValue(18, 'Too young')),
  })

const json = (body) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: typeof body === 'string' ? body : JSON.stringify(body),
})
const form = (fields) => ({ method: 'POST', body: new URLSearchParams(fields) })
const GOOD = { email: ' ada@example.test ', age: '36' }
const BAD = { email: 'ada', age: '7' }
const GOOD_FIELDS = [
  { name: 'email', submitted: ' ada@example.test ', cleaned: 'ada@example.test', errors: [] },
  { name: 'age', submitted: '36', cleaned: 36, errors: [] },
]
const BAD_FIELDS = [
  { name: 'email', submitted: 'ada', errors: ['Not an email'] },
  { name: 'age', submitted: '7', errors: ['Too young'] },
]

async function serveWith(...middleware) {
  const toolbar = testLantern({ strict: true })
  const app = new Hono().use(toolbar)
  app.all('/:id?', ...middleware, (c) => c.json({ ok: true }))
  const site = await serveApp(app)
  const data = async (init, path = '/') => (await site.profile(path, init)).collectors.validation
  const first = async (init, path?) => (await data(init, path)).validations[0]
  return { site, toolbar, data, first }
}

const ownReply = (result, c) => (result.success ? undefined : c.text('No.', 422))
const throwing = (result) => {
  if (!result.success) throw new HTTPException(400)
}

describe.each([
  ['zValidator', 'zod', (target, hook?) => zValidator(target, zodSchema(), hook)],
  ['zValidator, Zod 3', 'zod', (target, hook?) => zValidator(target, zodSchema(z3), hook)],
  ['sValidator, Zod', 'zod', (target, hook?) => sValidator(target, zodSchema(), hook)],
  ['sValidator, Valibot', 'valibot', (target, hook?) => sValidator(target, valibotSchema(), hook)],
])('%s', (_name, vendor, make) => {
  test.each([
    ['no hook', undefined],
    ['a hook that answers', ownReply],
    ['a hook that throws', throwing],
  ])('shows values and errors by field, with %s', async (_hook, hook) => {
    const { first } = await serveWith(make('json', hook))
    const common = { source: 'validator', target: 'json', vendor, errors: [], omittedFields: 0 }
    expect(await first(json(BAD))).toEqual({
      ...common,
      valid: false,
      errorCount: 2,
      fields: BAD_FIELDS,
    })
    expect(await first(json(GOOD))).toEqual({
      ...common,
      valid: true,
      errorCount: 0,
      fields: GOOD_FIELDS,
    })
  })

  test('replies as it does without Lantern', async () => {
    const { site } = await serveWith(make('form'))
    const bare = new Hono().post('/', make('form'), (c) => c.json({ ok: true }))
    for (const fields of [GOOD, BAD]) {
      const [ours, theirs] = [
        await site.fetch('/', form(fields)),
        await bare.request('/', form(fields)),
      ]
      expect([ours.status, await ours.text()]).toEqual([theirs.status, await theirs.text()])
    }
  })
})

describe('a hand-written validator', () => {
  test.each([
    [(c) => c.json({ errors: { age: 'Too young' } }, 400), [], ['Too young']],
    [(c) => c.json({ errors: [{ field: 'age', message: 'Too young' }] }, 400), [], ['Too young']],
    [(c) => c.json(z.flattenError(zodSchema().safeParse(BAD).error), 400), [], ['Too young']],
    [() => zodSchema().parse(BAD), [], ['Too young']],
    [(c) => c.json({ error: 'Refused' }, 400), ['Refused'], []],
    [(c) => c.text('Refused', 400), ['Refused'], []],
    [() => Promise.reject(new HTTPException(400, { message: 'Refused' })), ['Refused'], []],
    [() => new Response(null, { status: 400 }), [], []],
  ])('that refuses with %s', async (refuse, errors, ofAge) => {
    const { first } = await serveWith(validator('form', (_value, c) => refuse(c)))
    expect(await first(form(BAD))).toMatchObject({
      target: 'form',
      vendor: null,
      valid: false,
      errors,
      fields: [{ submitted: 'ada' }, { name: 'age', submitted: '7', errors: ofAge }],
    })
  })

  test('that changes its input still shows what was sent', async () => {
    const clean = (value) => Object.assign(value, { email: value.email.trim(), age: +value.age })
    const { first } = await serveWith(validator('json', clean))
    expect((await first(json(GOOD))).fields).toEqual(GOOD_FIELDS)
    expect(await first(json('{'))).toMatchObject({ errors: ['Malformed JSON in request body'] })
  })
})

test('several validators are listed in order, up to the one that refuses', async () => {
  const { data } = await serveWith(
    validator('param', ({ id }) => ({ id: Number(id) })),
    zValidator('header', z.object({ 'X-Page': z.coerce.number() })),
    zValidator('query', zodSchema()),
    zValidator('json', zodSchema()),
  )
  const { count, failed, validations } = await data({ headers: { 'x-page': '2' } }, '/5?age=7')
  expect([count, failed]).toEqual([3, 1])
  expect(validations.map(({ fields }) => fields)).toEqual([
    [{ name: 'id', submitted: '5', cleaned: 5, errors: [] }],
    [{ name: 'X-Page', submitted: '2', cleaned: 2, errors: [] }],
    [BAD_FIELDS[1], { name: 'email', errors: [expect.stringContaining('expected string')] }],
  ])
})

test('a hook that refuses valid input is a failure', async () => {
  const { first } = await serveWith(zValidator('json', zodSchema(), (_, c) => c.text('Taken', 409)))
  expect(await first(json(GOOD))).toMatchObject({ valid: false, errors: ['Taken'] })
})

test('a validator inside other middleware is seen when it passes', async () => {
  const { first } = await serveWith(every(zValidator('json', zodSchema())))
  expect((await first(json(GOOD))).fields).toEqual(GOOD_FIELDS)
})

test("the validators of a request that the app makes itself are not this request's", async () => {
  const inner = new Hono().post('/', zValidator('json', zodSchema()), (c) => c.text('ok'))
  const { data } = await serveWith(() => inner.request('/', json(GOOD)))
  expect((await data(json(BAD))).count).toBe(0)
})

test('nested fields, list items and files have rows of their own', async () => {
  const schema = z.object({ to: z.object({ city: z.string() }), tags: z.array(z.string('Text')) })
  const { first } = await serveWith(
    zValidator('json', schema),
    validator('form', (value) => value),
  )
  expect((await first(json({ to: { city: 'Oulu' }, tags: ['a', 1] }))).fields).toEqual([
    { name: 'to.city', submitted: 'Oulu', errors: [] },
    { name: 'tags', submitted: ['a', 1], errors: [] },
    { name: 'tags.1', submitted: 1, errors: ['Text'] },
  ])
  const body = new FormData()
  body.set('photo', new File(['abc'], 'a.png', { type: 'image/png' }))
  const upload = await serveWith(validator('form', (value) => value))
  const [photo] = (await upload.first({ method: 'POST', body })).fields
  expect(photo.submitted).toEqual({ file: 'a.png', type: 'image/png', size: 3 })
})

test('secrets are masked in values, in messages and in a confirmation, however short', async () => {
  const schema = v.object({
    password: v.pipe(v.string(), v.regex(/\d/)),
    again: v.string(),
    card: v.object({ cvv: v.number() }),
  })
  const { data } = await serveWith(sValidator('json', schema, ownReply))
  const stored = await data(json({ password: 'qz.xw', again: 'qz.xw', card: { cvv: '731' } }))
  expect(JSON.stringify(stored)).not.toMatch(/qz\.xw|731/)
  expect(stored.validations[0].fields.map((row) => row.submitted)).toEqual([MASK, MASK, MASK])
  expect(stored.validations[0].fields[0].errors).toEqual([expect.stringContaining(`"${MASK}"`)])
})

test('cookies are masked as in the request panel', async () => {
  const pass = (value) => value
  const { data } = await serveWith(validator('cookie', pass), validator('header', pass))
  const stored = await data({ headers: { cookie: 'login=qzxw; theme=dark' } })
  expect(JSON.stringify(stored)).not.toContain('qzxw')
  expect(stored.validations[0].fields[1]).toMatchObject({ name: 'theme', cleaned: 'dark' })
})

test('a huge input keeps its errors and counts the rest', async () => {
  const input = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`f${n}`, n]))
  const { first } = await serveWith(zValidator('json', z.object({ f999: z.string('Text') })))
  const { fields, omittedFields } = await first(json(input))
  expect([fields.length, omittedFields]).toEqual([200, 800])
  expect(fields[0]).toEqual({ name: 'f999', submitted: 999, errors: ['Text'] })
})

test('concurrent requests through one async schema each get their own values', async () => {
  const arrived = {}
  arrived.promise = new Promise((resolve) => Object.assign(arrived, { resolve }))
  let waiting = 0
  const gate = async () => {
    if (++waiting === 10) arrived.resolve()
    return arrived.promise.then(() => false)
  }
  const { first } = await serveWith(zValidator('json', z.object({ n: z.number().refine(gate) })))
  const numbers = Array.from({ length: 10 }, (_, n) => n)
  const rows = await Promise.all(numbers.map((n) => first(json({ n }))))
  expect(rows.map(({ fields }) => fields[0].submitted)).toEqual(numbers)
})

test('closing puts the schema back', async () => {
  const schema = zodSchema()
  const before = [schema.safeParseAsync, schema['~standard']]
  const { first, toolbar } = await serveWith(zValidator('json', schema))
  await first(json(GOOD))
  expect(schema.safeParseAsync).not.toBe(before[0])
  await toolbar.close()
  expect(schema.safeParseAsync).toBe(before[0])
  expect(schema['~standard']).toBe(before[1])
})

test('without the inspector, errors come from the reply', async () => {
  const { Session } = await import('node:inspector')
  const connect = vi.spyOn(Session.prototype, 'connect').mockImplementation(() => {
    throw new Error('Access to this API has been restricted')
  })
  onTestFinished(() => connect.mockRestore())
  const { first } = await serveWith(zValidator('json', zodSchema()))
  expect(await first(json(BAD))).toMatchObject({
    target: 'json',
    valid: false,
    fields: BAD_FIELDS,
  })
  expect((await first(json(GOOD))).fields).toEqual(GOOD_FIELDS)
})

test('the form plugin is shown, and the entry counts the errors', async () => {
  const signUp = { dispatch: async (event) => [(await event.form(valibotSchema())).valid] }
  const { site } = await serveProfiled({
    controllers: { services: { signUp } },
  })
  const entryOf = ({ entries }) => entries.find(({ name }) => name === 'validation')
  const bad = await site.profile('/any/signUp', form(BAD))
  expect(bad.collectors.validation.validations).toMatchObject([
    { source: 'form', target: 'form', vendor: 'valibot', valid: false, fields: BAD_FIELDS },
  ])
  expect(entryOf(bad)).toMatchObject({ value: 2, unit: 'errors', status: 'warn' })
  const good = await site.profile('/any/signUp', json(GOOD))
  expect(good.collectors.validation.validations[0].fields).toEqual(GOOD_FIELDS)
  expect(entryOf(await site.profile('/any/signUp'))).toBeUndefined()
})
