import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { HTTPException } from 'hono/http-exception'
import { describe, expect, onTestFinished, test } from 'vitest'
import { errorsCollector } from '../../../collectors/errors/index.ts'
import { maskSource } from '../../../src/masking/formats/source-code.ts'
import { Masker } from '../../../src/masking/masker.ts'
import { Redaction } from '../../../src/masking/redaction.ts'
import { serveProfiled } from '../../mvc/harness.ts'
import { gate, lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'

const FILE = import.meta.filename
const entryOf = (profile) => profile.entries.find(({ name }) => name === 'errors')

async function profileOf(handler, options?) {
  const app = lanternApp({ collectors: { errors: errorsCollector(options) } }).get('/', handler)
  app.onError((error, c) => c.text('Sorry', error.status ?? 500))
  return (await serveApp(app)).profile('/')
}

async function reportOf(thrown) {
  const profile = await profileOf(() => Promise.reject(thrown))
  expect(profile.errors).toEqual([])
  return profile.collectors.errors.errors[0]
}

function scratchFile(name, text) {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, name), text)
  return join(folder, name)
}

test('a quiet request has no entry', async () => {
  const profile = await profileOf((c) => c.text('fine'))
  expect(profile.collectors.errors).toMatchObject({ count: 0, errors: [], warnings: [] })
  expect([entryOf(profile), profile.facts.errors]).toEqual([undefined, 0])
})

test("an error has its frames, and the source around the user's", async () => {
  class OutOfStock extends Error {
    code = 'E_STOCK'
  }
  const profile = await profileOf(function buy() {
    throw new OutOfStock('None left')
  })
  const [error] = profile.collectors.errors.errors
  expect(error).toMatchObject({
    name: 'OutOfStock',
    message: 'None left',
    properties: { code: 'E_STOCK' },
  })
  const [{ source, ...frame }, ...others] = error.frames
  expect(frame).toMatchObject({ file: FILE, user: true, function: 'buy', column: 11 })
  const written = readFileSync(FILE, 'utf8').split('\n')[frame.line - 1]
  expect(written).toContain('throw new OutOfStock')
  expect(source.code.split('\n')[frame.line - source.firstLine]).toBe(written)
  expect(others.filter((it) => it.user || it.source)).toEqual([])
  expect([entryOf(profile).status, profile.facts.errors]).toEqual(['error', 1])
})

test('source: false reads no source', async () => {
  const profile = await profileOf(() => Promise.reject(new Error('x')), { source: false })
  expect(profile.collectors.errors.errors[0].frames[0]).not.toHaveProperty('source')
})

test.each([
  [404, 0, 'warn'],
  [503, 1, 'error'],
])('an HTTPException of %i counts %i', async (status, count, level) => {
  const profile = await profileOf(() => Promise.reject(new HTTPException(status)))
  expect(profile.collectors.errors).toMatchObject({ count, errors: [{ status }] })
  expect([entryOf(profile).status, profile.facts.errors]).toEqual([level, count])
})

test('an error whose own status the app answers with is expected', async () => {
  const missing = await profileOf(() => Promise.reject(Object.assign(new Error(), { status: 404 })))
  expect(missing.collectors.errors).toMatchObject({
    count: 0,
    expectedCount: 1,
    errors: [{ status: 404, expected: true }],
  })

  const app = lanternApp().get('/', () =>
    Promise.reject(Object.assign(new Error(), { status: 404 })),
  )
  expect((await (await serveApp(app)).profile('/')).collectors.errors.count).toBe(1)
})

test('causes and members come in reading order, and a cycle ends', async () => {
  const inner = new TypeError('inner')
  const all = new AggregateError([new Error('one', { cause: inner }), 'two'], 'all')
  const outer = new Error('outer', { cause: all })
  inner.cause = outer
  const { causes } = await reportOf(outer)
  expect(causes.map((it) => `${it.depth} ${it.relation} ${it.message}`)).toEqual([
    '1 cause all',
    '2 member one',
    '3 cause inner',
    '2 member two',
  ])
  expect(causes[2].frames[0].source.code).toContain('new TypeError')
})

test('causes past the limit are counted', async () => {
  const report = await reportOf(
    new AggregateError(Array.from({ length: 300 }, () => new Error('x'))),
  )
  expect([report.causes.length, report.omittedCauses]).toEqual([20, 280])
})

test('an error whose accessors throw is still shown', async () => {
  const get = () => {
    throw new Error('no')
  }
  const odd = Object.defineProperties(new RangeError('odd'), { cause: { get }, stack: { get } })
  expect(await reportOf(odd)).toMatchObject({ name: 'RangeError', message: 'odd', frames: [] })
})

test.each([
  ['text', { message: 'text' }],
  [null, { message: 'null' }],
  [{ code: 7, password: 'canary' }, { properties: { code: 7, password: '[masked]' } }],
])('a thrown %j is shown', async (thrown, shown) => {
  const app = lanternApp({ collectors: { errors: errorsCollector() } })
  const site = await serveApp(app.get('/', () => Promise.reject(thrown)))
  expect((await site.fetch('/')).status).toBe(500)
  const { profiles } = await (await site.fetch('/_lantern/api/profiles')).json()
  const profile = await (await site.fetch(`/_lantern/api/profiles/${profiles[0].id}`)).json()
  const { count, errors } = profile.collectors.errors
  // Hono 5 wraps it in an Error, as the cause.
  expect([count, errors[0].causes[0] ?? errors[0]]).toMatchObject([
    1,
    { name: 'Non-Error', ...shown },
  ])
})

test('under MVC: a broken view and a crash count, and a missing page does not', async () => {
  const { site } = await serveProfiled({ lantern: { collectors: { errors: errorsCollector() } } })
  const errorsAt = async (path) => (await site.profile(path)).collectors.errors
  expect(await errorsAt('/album/broken-view')).toMatchObject({
    count: 1,
    errors: [{ origin: 'render' }],
  })
  expect(await errorsAt('/album/crash')).toMatchObject({
    count: 1,
    errors: [{ origin: 'dispatch' }],
  })
  expect(await errorsAt('/no/such/page')).toMatchObject({ count: 0 })
  expect(await errorsAt('/any/absent')).toMatchObject({ count: 0 })
})

describe('text that imitates a stack line leads to no file', () => {
  const withStack = (error, change) => Object.assign(error, change(error.stack))
  test.each([
    ['in a message', (text) => new Error(`Bad name: ${text}`)],
    [
      'in a message that is extended',
      (text) => withStack(new Error(text), () => ({ message: `SQL - ${text}` })),
    ],
    [
      'in a message that is replaced',
      (text) => withStack(new Error(`Bad ${text}`), () => ({ message: 'Failed' })),
    ],
    [
      'in an appended cause',
      (text) => withStack(new Error('x'), (it) => ({ stack: `${it}\nCaused by: ${text}` })),
    ],
    ['in an object', (text) => new Error('x', { cause: { message: '', stack: `Error${text}` } })],
  ])('%s', async (_, make) => {
    const file = scratchFile('private.ts', 'const planted = 1')
    const report = await reportOf(make(`\n    at evil (${file}:1:1)`))
    const frames = [report, ...report.causes].flatMap((it) => it.frames)
    expect(frames.filter((it) => it.file === file && it.source)).toEqual([])
    expect(frames.some((it) => it.file === FILE)).toBe(true)
  })

  test('and a file that is not code is never read', async () => {
    const stack = `Error: x\n    at evil (${scratchFile('.env', 'A=1')}:1:1)`
    const { frames } = await reportOf(Object.assign(new Error('x'), { stack }))
    expect(frames).toEqual([expect.not.objectContaining({ source: expect.anything() })])
  })
})

describe('source lines', () => {
  const masker = new Masker(new Redaction())
  const mask = (code) => maskSource(code.split('\n'), masker).join('\n')

  test.each([
    "const password = 'canary'",
    'const apiKey: string = "canary"',
    "connect({ user, 'db.password': `canary` })",
    "const secret = process.env.SECRET ?? 'canary'",
    "headers.set('Authorization', 'canary')",
    "if (body['token'] !== 'canary') fail()",
    "const encryptionKey =\n  'canary'",
    "send('Bearer canary-canary')",
    `post('{"password":"canary"}')`,
    "get('/in?token=canary')",
    "new Stripe('sk_test_4eC39canaryHqLyjWDarj1zdp7dc')",
    "const password = 'it\\'s a canary'",
  ])('lose the credential in %s', (code) => expect(mask(code)).not.toContain('canary'))

  test.each([
    "if (!token) throw new Error('Invalid token')",
    "const token = read(); log('done')",
    "import { thing } from '../../collectors/errors/source-secrets.ts'",
    "const password = body.password\nthrow new Error('No such user')",
  ])('keep %s', (code) => expect(mask(code)).toBe(code))

  test('lose any string that is given to a secret name', () => {
    fc.assert(
      fc.property(fc.string({ minLength: 1 }), (text) => {
        expect(mask(`password = ${JSON.stringify(text)}; go()`)).toBe('password = "[masked]"; go()')
      }),
      { seed: 7 },
    )
  })

  test('are masked in the profile', async () => {
    const password = 'written-in-the-source'
    const report = await reportOf(new Error(`${password.length}`))
    expect(report.frames[0].source.code).toContain("const password = '[masked]'")
  })
})

test('a warning goes to the request that emitted it, also after the response', async () => {
  const later = gate()
  const app = lanternApp({ collectors: { errors: errorsCollector() } }).get('/:name', (c) => {
    const name = c.req.param('name')
    later.opened.then(() => process.emitWarning(name, 'TestWarning', 'W1'))
    return c.text('ok')
  })
  const site = await serveApp(app)
  const responses = [await site.fetch('/first'), await site.fetch('/second')]
  await site.profileOf(responses[1])
  later.open()
  for (const [index, message] of ['first', 'second'].entries()) {
    await expect
      .poll(async () => (await site.profileOf(responses[index])).collectors.errors)
      .toMatchObject({
        count: 0,
        warnings: [{ name: 'TestWarning', message, properties: { code: 'W1' } }],
      })
  }
  expect(entryOf(await site.profileOf(responses[0])).status).toBe('warn')
})
