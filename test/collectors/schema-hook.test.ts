import { Session } from 'node:inspector'
import { sValidator } from '@hono/standard-validator'
import { Hono } from 'hono'
import { expect, onTestFinished, test, vi } from 'vitest'
import { testLantern, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const fail = () => {
  throw new Error('injected')
}

const ISSUES = [{ path: ['age'], message: 'Too young' }]
const check = ({ age }) => (Number(age) < 18 ? { issues: ISSUES } : { value: { age: Number(age) } })
const plain = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } })

function appWith(schema, app = new Hono()) {
  return app
    .get('/', sValidator('query', schema), (c) => c.json(c.req.valid('query')))
    .onError((error, c) => c.text(error.message, 500))
}

async function answersOf(send) {
  const answers = []
  for (const path of ['/?age=7', '/?age=36', '/?age=7']) {
    const response = await send(path)
    answers.push([response.status, await response.text()])
  }
  return answers
}

/** The app answers, and its schema runs, as without Lantern. Gives a refused request's row. */
async function expectUnchanged(makeSchema, validate = check) {
  watchWarnings()
  const [bare, watched] = [vi.fn(validate), vi.fn(validate)]
  const expected = await answersOf(appWith(makeSchema(bare)).request)
  const site = await serveApp(appWith(makeSchema(watched), new Hono().use(testLantern())))
  expect(await answersOf((path) => site.fetch(path))).toEqual(expected)
  expect(watched.mock.calls).toEqual(bare.mock.calls)
  return (await site.profile('/?age=7')).collectors.validation.validations[0]
}

const REFUSED = { valid: false, fields: [{ name: 'age', errors: ['Too young'] }] }

test.each([
  ['is frozen', (validate) => Object.freeze(plain(validate))],
  ['is a proxy that throws', (validate) => new Proxy(plain(validate), { has: fail })],
  [
    'throws as it is hooked',
    (validate) => Object.defineProperty(plain(validate), 'safeParseAsync', { get: fail }),
  ],
])('a schema that %s works as before, and its errors come from the reply', async (_, make) => {
  expect(await expectUnchanged(make)).toMatchObject({ ...REFUSED, vendor: null })
})

test('a schema with private fields is read', async () => {
  class Schema {
    #validate
    constructor(validate) {
      this.#validate = validate
    }
    get '~standard'() {
      return plain(this.#validate)['~standard']
    }
  }
  const row = await expectUnchanged((validate) => new Schema(validate))
  expect(row).toMatchObject({ ...REFUSED, vendor: 'test' })
})

test.each([
  ['throws', fail],
  ['rejects', async () => fail()],
])('the app gets the error of a schema that %s', async (_, validate) => {
  expect(await expectUnchanged(plain, validate)).toMatchObject({ errors: ['injected'] })
})

test.each(['Runtime.evaluate', 'Runtime.getProperties', 'Runtime.callFunctionOn'])(
  'when the inspector fails at %s, nothing is left behind',
  async (step) => {
    const { post } = Session.prototype
    const spy = vi.spyOn(Session.prototype, 'post').mockImplementation(function (method, ...rest) {
      return method === step ? fail() : post.call(this, method, ...rest)
    })
    onTestFinished(() => spy.mockRestore())
    expect(await expectUnchanged(plain)).toMatchObject({ ...REFUSED, vendor: null })
    expect(Object.getOwnPropertySymbols(globalThis).map(String).join()).not.toContain('closure')
  },
)

test("a hooked schema keeps its keys and its getter, and the app's own calls are untouched", async () => {
  const schema = {
    check,
    get '~standard'() {
      return plain(this.check)['~standard']
    },
  }
  const before = Object.getOwnPropertyDescriptors(schema)
  const middleware = testLantern()
  await (await serveApp(appWith(schema, new Hono().use(middleware)))).profile('/?age=7')
  expect(Object.getOwnPropertyDescriptor(schema, '~standard').get).not.toBe(before['~standard'].get)
  expect(Object.keys(schema)).toEqual(Object.keys(before))
  const derived = Object.create(schema, { check: { value: () => ({ value: 'derived' }) } })
  expect(derived['~standard'].validate({ age: 7 })).toEqual({ value: 'derived' })
  await middleware.close()
  expect(Object.getOwnPropertyDescriptors(schema)).toEqual(before)
})

test('a rejection that the app ignores is not marked as handled', async () => {
  let result = { value: {} }
  const schema = plain(() => result)
  await (await serveApp(appWith(schema, new Hono().use(testLantern())))).profile('/')
  result = Promise.resolve(result)
  const then = vi.spyOn(result, 'then')
  expect(schema['~standard'].validate({})).toBe(result)
  expect(then).not.toHaveBeenCalled()
})
