/** @jsxImportSource hono/jsx */
import { html } from 'hono/html'
import { Field, Form, RestController } from 'hono-lantern/mvc'
import * as v from 'valibot'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { withAction } from './harness.ts'

async function submit(schema, fields) {
  let result
  const { app } = await withAction(async ({ form }) => {
    result = await form(schema)
    return 'done'
  })
  await app.request('/', { method: 'POST', body: new URLSearchParams(fields) })
  return result
}

/** What a browser sends for a field that is left as it was drawn. */
function sentBy(field) {
  const page = `${Field({ form: { values: {}, errors: {} }, ...field })}`
  return (page.match(/<(input|option)[^>]*>/g) ?? [])
    .filter((tag) => /"hidden"| checked| selected/.test(tag) && !tag.includes(' disabled'))
    .map((tag) => [
      /name="(.*?)"/.exec(tag)?.[1] ?? field.name,
      /value="(.*?)"/.exec(tag)?.[1] ?? 'on',
    ])
}

test('a cleared box beats a coerced default, and a cleared group still meets its rules', async () => {
  const fields = sentBy({ name: 'x', type: 'checkbox' })
  const coerced = await submit(z.strictObject({ x: z.coerce.boolean().default(true) }), fields)
  expect([coerced.values, coerced.data]).toEqual([{}, { x: false }])
  const group = await submit(z.object({ x: z.array(z.string()).min(1).default(['a']) }), fields)
  expect(Object.keys(group.errors)).toEqual(['x'])
})

describe.each([
  ['Zod', z],
  ['Valibot', v],
])('with %s', (_, s) => {
  const list = s.array(s.string())

  test.each([
    ['one ticked box', s.object({ tags: list }), 'tags=a', { tags: ['a'] }],
    ['no ticked box', s.object({ tags: list, ok: s.boolean() }), '', { tags: [], ok: false }],
    ['an optional list', s.object({ tags: s.optional(list) }), 'tags[]=a', { tags: ['a'] }],
    ['a box after its default', s.object({ ok: s.boolean() }), 'ok=0&ok=on', { ok: true }],
    ['a box that must be ticked', s.object({ ok: s.literal(true) }), 'ok=on', { ok: true }],
    [
      'items beside a cleared group',
      s.object({ t: list }),
      't[0]=a&_lantern_box=t[]',
      { t: ['a'] },
    ],
    ['nested boxes', s.object({ a: s.object({ ok: s.boolean() }) }), 'b=1', { a: { ok: false } }],
    [
      'rows with gaps',
      s.object({ r: s.array(s.object({ t: list })) }),
      'r[3].t=a',
      { r: [{ t: ['a'] }] },
    ],
    ['a name as sent', s.object({ 't[]': s.optional(list) }), 't[]=a', { 't[]': ['a'] }],
    ['a strict name as sent', s.strictObject({ 'a.b': s.string() }), 'a.b=1', { 'a.b': '1' }],
    ['a record of names as sent', s.record(s.string(), s.string()), 'a[b]=1', { 'a[b]': '1' }],
  ])('form reads %s', async (_name, schema, fields, data) => {
    const result = await submit(schema, fields)
    expect([result.errors, result.data]).toEqual([{}, data])
  })

  test.each([
    [s.object({ t: s.optional(s.array(s.literal('a'))) }), 't[]=b', 't.0'],
    [s.object({ r: s.array(s.literal('a')) }), 'r[2]=a&r[7]=b', 'r.7'],
    [s.object({ ok: s.literal(true) }), 'a=1', 'ok'],
    [s.object({ ok: s.boolean() }), 'ok=maybe', 'ok'],
    [s.object({ name: s.string() }), 'a=1', 'name'],
  ])('form keeps an error (%#)', async (schema, fields, field) => {
    expect(Object.keys((await submit(schema, fields)).errors)).toEqual([field])
  })

  const orElse = (schema, value) => (s === z ? schema.default(value) : v.optional(schema, value))
  const yes = orElse(s.boolean(), true)
  const some = orElse(list, ['a'])
  const box = { name: 'x', type: 'checkbox' }
  const yesNo = [
    { value: true, label: 'Yes' },
    { value: false, label: 'No' },
  ]

  test.each([
    ['a cleared box', yes, box, false],
    ['a ticked box', yes, { ...box, value: true }, true],
    ['a box with its own value', s.boolean(), { ...box, value: 'agree', checked: true }, true],
    ['a box for a string', s.string(), { ...box, value: 'agree', checked: true }, 'agree'],
    ['a cleared box for a string', s.optional(s.string()), { ...box, value: 'agree' }, undefined],
    ['a disabled box', yes, { ...box, disabled: true }, true],
    ['a cleared group', some, { ...box, name: 'x[]', options: ['a'] }, []],
    ['a cleared select', some, { name: 'x', options: ['a'], multiple: true }, []],
    [
      'a box in a row',
      s.array(s.object({ on: yes })),
      { ...box, name: 'x[3][on]' },
      [{ on: false }],
    ],
    ['Yes', s.boolean(), { name: 'x', type: 'radio', options: yesNo, value: true }, true],
    ['No', s.boolean(), { name: 'x', options: yesNo, value: false }, false],
    ['a value that is no option', s.string(), { name: 'x', options: ['a'], value: 'old' }, 'old'],
  ])('what is drawn comes back: %s', async (_name, x, field, value) => {
    const result = await submit(s.object({ x }), sentBy(field))
    expect([result.errors, result.data?.x]).toEqual([{}, value])
  })
})

test("a RestController's data is converted like the body, but JSON is not", async () => {
  class Api extends RestController {
    create = (data, { form }) => form(z.object({ tags: z.array(z.string()) }), data)
  }
  const { app } = await withAction((event) => new Api().dispatch(event))
  const post = async (init) => (await app.request('/', { method: 'POST', ...init })).json()
  expect((await post({ body: new URLSearchParams('tags=a') })).data).toEqual({ tags: ['a'] })
  const headers = { 'content-type': 'application/json' }
  expect((await post({ headers, body: '{"tags":"a"}' })).valid).toBe(false)
})

describe('drawing', () => {
  const blank = { submitted: false, values: {}, errors: {} }
  const sent = (values, errors = {}) => ({ submitted: true, values, errors })
  const draw = (form, field) => `${Field({ form, ...field })}`

  test('a field has its label, value and errors, all escaped, in JSX and html alike', () => {
    const form = sent({ a: { postCode: '"><b>' } }, { 'a.postCode': ['<No>'] })
    const expected =
      '<div class="field"><label for="a-postCode">Post code</label>' +
      '<input type="text" id="a-postCode" name="a[postCode]" required aria-invalid="true" aria-describedby="a-postCode-error" value="&quot;&gt;&lt;b&gt;">' +
      '<p class="error" id="a-postCode-error">&lt;No&gt;</p></div>'
    expect(`${<Field form={form} name="a[postCode]" required />}`).toBe(expected)
    expect(`${html`${Field({ form, name: 'a[postCode]', required: true })}`}`).toBe(expected)
  })

  test.each([
    { name: 'pin', type: 'PASSWORD' },
    { name: 'newPassword', type: 'text' },
    { name: 'password' },
  ])('a password is never drawn: %j', (field) =>
    expect(draw(sent({ [field.name]: 'hunter2' }), field)).not.toContain('hunter2'),
  )

  test('an object that calls itself markup is not drawn', () => {
    const form = sent({ a: { isEscaped: true, toString: () => '<b>' } })
    expect(draw(form, { name: 'a', type: 'textarea' })).toContain('>\n</textarea>')
  })

  test('choices are kept, and defaults hold only until the form is submitted', () => {
    const tags = { name: 'tags[]', type: 'checkbox', options: ['a', 'b'], value: ['a'] }
    const ticked = (form) => draw(form, tags).match(/\w(?=" checked)/g)
    expect([blank, sent({ tags: ['b'] }), sent({})].map(ticked)).toEqual([['a'], ['b'], null])
    const box = (form) =>
      draw(form, { name: 'ok', type: 'checkbox', checked: true }).includes('checked')
    expect([blank, sent({ ok: 'on' }), sent({})].map(box)).toEqual([true, true, false])
    expect(draw(sent({ n: '2' }), { name: 'n', options: [1, 2] })).toContain(
      '<option value="2" selected>',
    )
  })

  test('fields that share a name each have their own id, value and error', () => {
    const form = sent({ tags: ['a', 'b'] }, { 'tags.1': ['Bad'] })
    const page = `${Form({ form, fields: ['tags[]', 'tags[]'] })}`
    expect(page.match(/ (id|value)="[^"]*"/g).join('')).toBe(
      ' id="tags" value="a" id="tags--1" value="b" id="tags--1-error"',
    )
  })

  test.each([
    ['date', new Date('2021-01-03'), '2021-01-03'],
    ['month', new Date('2021-01-03'), '2021-01'],
    ['week', new Date('2021-01-03'), '2020-W53'],
    ['datetime-local', new Date('2021-01-03T09:00'), '2021-01-03T09:00'],
    ['time', new Date('2021-01-03T09:00:05'), '09:00:05'],
  ])('a Date is drawn for the type %s', (type, value, text) =>
    expect(draw(blank, { name: 'a', type, value })).toContain(`value="${text}"`),
  )

  test('a disabled field stays as it began', () => {
    const field = { name: 'a', disabled: true }
    expect(draw(sent({}), { ...field, value: 7 })).toContain('value="7"')
    expect(draw(sent({}), { ...field, type: 'checkbox', checked: true })).toContain(' checked')
  })

  test('a form shows every error once, and can send its file', () => {
    const form = sent({}, { '': ['Whole'], token: ['Stale'], file: ['Large'] })
    const page = `${(
      <Form form={form} fields={[{ name: 'file', type: 'file' }]} submit="Go">
        <hr />
      </Form>
    )}`
    expect(page).toMatch(
      /^<form method="post" enctype="multipart\/form-data">.*<hr\/><button type="submit">Go/,
    )
    expect(page.match(/(?<=class="error"[^>]*>)[^<]+/g)).toEqual(['Whole', 'Token: Stale', 'Large'])
  })
})
