import { cors } from 'hono/cors'
import { secureHeaders } from 'hono/secure-headers'
import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'

test('an error’s stack keeps the outer middleware, with no frame of ours between', async () => {
  const app = lanternApp()
  app.use(secureHeaders(), cors())
  app.get('/', async (c) => {
    await new Promise((resolve) => setImmediate(resolve))
    return c.text(new Error().stack)
  })
  const stack = await (await app.request('/')).text()
  expect(stack).toMatch(/async cors.*async secureHeaders/s)
  expect(stack.slice(0, stack.indexOf('async secureHeaders'))).not.toContain('handler-chain')
})
