import fc from 'fast-check'
import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const words = fc.constantFrom('x', ', ', ',', 'lantern;', 'lantern-db;dur=1', '\\"', '\\\\', ' ')
const metric = fc
  .tuple(fc.constantFrom('a', 'lantern', 'lantern-cache', 'db'), fc.array(words))
  .map(([name, description]) => `${name};desc="${description.join('')}"`)

test("the app's Server-Timing is kept as it is, and another request's metrics of ours are not", async () => {
  let given
  const app = lanternApp({ enabled: true }).get('/', (c) =>
    c.text('', 200, { 'server-timing': given }),
  )
  const stale = 'lantern;desc="0-1";dur=2.00, lantern-db;dur=1.5'
  const headers = fc.tuple(
    fc.array(metric, { minLength: 1 }),
    fc.constantFrom(',', ', '),
    fc.boolean(),
  )
  await fc.assert(
    fc.asyncProperty(headers, async ([metrics, separator, isProxied]) => {
      const own = metrics.join(separator)
      given = isProxied ? `${own}, ${stale}` : own
      const { headers: sent } = await app.request('/')
      expect(sent.get('server-timing').replace(/;dur=[\d.]+$/, '')).toBe(
        `${own}, lantern;desc="${sent.get('x-lantern-profile')}"`,
      )
    }),
    { seed: 3, numRuns: 200 },
  )
})

test("a Server-Timing that is set on Node's own response is kept", async () => {
  const app = lanternApp().get('/', (c) => {
    c.env.outgoing.setHeader('server-timing', 'own;dur=1')
    return c.text('ok')
  })
  const { headers } = await (await serveApp(app)).raw('/')
  expect(headers['server-timing']).toMatch(/^own;dur=1, lantern;[^,]+$/)
})
