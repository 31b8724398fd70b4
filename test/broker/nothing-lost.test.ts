import { HTTPException } from 'hono/http-exception'
import { serviceRoutes } from 'hono-lantern/broker'
import { expect, test } from 'vitest'
import { toJson } from '../../src/broker/json.ts'
import { brokerOf } from './harness.ts'
import { reply, WEB } from './requests.ts'

function serve(go, options) {
  const broker = brokerOf([{ name: 's', service: { go }, operations: { go: WEB } }])
  const app = serviceRoutes(broker, options)
  return {
    logged: broker.logged,
    call: (query = '', init) => app.request(`/rpc/s/go${query}`, init),
  }
}

test('an operation without params reads values by the names that they were sent under', async () => {
  const names = ['address.city', 'tags[]', 'tags', 'a.ids', 'f[kind]', 'page.size']
  const { call } = serve((input) => names.map((name) => input[name]))
  const body = new URLSearchParams('address.city=Oulu&tags[]=a&a.ids[]=1&f[kind][]=x')
  const { d } = await reply(call('?page.size=5', { method: 'POST', body }))
  expect(d).toEqual(['Oulu', ['a'], ['a'], ['1'], ['x'], '5'])
})

test.each(['operation', 'identity'])(
  'an HTTPException from the %s keeps its headers',
  async (from) => {
    function refuse() {
      const headers = { 'www-authenticate': 'Basic', 'content-length': '2' }
      throw new HTTPException(401, { res: new Response('no', { status: 401, headers }) })
    }
    const response = await serve(refuse, from === 'identity' ? { identity: refuse } : {}).call()
    expect(Object.fromEntries(response.headers)).toEqual({
      'www-authenticate': 'Basic',
      'content-type': 'application/json',
    })
    expect(await reply(response)).toMatchObject({ status: 401, e: { c: 1005 } })
  },
)

test('an instance that JSON would empty is refused, or at least logged', async () => {
  class Money {
    #cents = 5
    get cents() {
      return this.#cents
    }
  }
  const refused = serve(() => ({ price: new (class Euros extends Money {})() }))
  expect((await refused.call()).status).toBe(500)
  expect(refused.logged[0].err.message).toContain('Euros at "price"')
  expect(() => toJson([new Money()], 'The job')).toThrow('type Money')

  const warned = serve(() => [{}, [], new (class Token {})()])
  expect((await reply(warned.call())).d).toEqual([{}, [], {}])
  expect(warned.logged).toMatchObject([
    { level: 'warn', message: expect.stringContaining('Token') },
  ])
})
