import { lantern, recordQuery } from 'hono-lantern'
import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl'
const DATA = { jwt: JWT, jwtSecret: 'abc', customerIban: 'PL1', password: 'hunter2' }

async function profileWith(redact) {
  const app = lanternApp({ redact }).get('/', (c) => {
    c.set('data', DATA)
    recordQuery({ sql: 'update u set iban = $1, password = $2', params: ['PL1', 'hunter2'] })
    return c.json(DATA)
  })
  const { url, collectors } = await (await serveApp(app)).profile(`/?jwt=${JWT}`, {
    headers: { cookie: `jwt=${JWT}; sid=1` },
  })
  const { variables, response, cookies } = collectors.request
  expect(JSON.parse(response.body.text)).toEqual(variables.data)
  return { url, cookies, data: variables.data, params: collectors.db.queries[0].params }
}

test('names adds names, and except shows those that end in its words', async () => {
  expect(await profileWith({ names: ['iban'], except: ['jwt'] })).toEqual({
    url: `/?jwt=${JWT}`,
    cookies: { jwt: JWT, sid: '[masked]' },
    data: { jwt: JWT, jwtSecret: '[masked]', customerIban: '[masked]', password: '[masked]' },
    params: ['[masked]', '[masked]'],
  })
})

test('a list means names', async () => {
  expect((await profileWith(['iban'])).data).toMatchObject({
    jwt: '[masked]',
    customerIban: '[masked]',
  })
})

test('false masks nothing', async () => {
  expect(await profileWith(false)).toEqual({
    url: `/?jwt=${JWT}`,
    cookies: { jwt: JWT, sid: '1' },
    data: DATA,
    params: ['PL1', 'hunter2'],
  })
})

test.each([
  [true, 'a list of names, { names, except } or false'],
  [{ exept: [] }, 'Did you mean "except"?'],
  [{ names: 'iban' }, '"redact.names" must be a list'],
])('%j is refused', (redact, message) => {
  expect(() => lantern({ redact })).toThrow(message)
})

test("the secrets among c.env's bindings are known", async () => {
  const app = lanternApp({ enabled: true }).get('/', (c) => c.text(`It is ${c.env.API_TOKEN}.`))
  const site = await serveApp({
    fetch: (request) => app.fetch(request, { API_TOKEN: 'canary-0123456789' }),
  })
  expect((await site.profile('/')).collectors.request.response.body.text).toBe('It is [masked].')
})
