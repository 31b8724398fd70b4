import { expect, test } from 'vitest'
import { lanternApp } from '../../support/app.ts'
import { postJson, serveOperations } from './support.ts'

test.each([
  ['/files/*', '/files/report.pdf', undefined, { result: { data: 1 } }],
  ['/users/:id', '/users/a.b,c.d?batch=1', undefined, [{ id: 1 }]],
  ['/docs/*', '/docs/trpc/intro', undefined, { title: 'Intro' }],
  ['/echo/*', '/echo/a/b', { json: 1 }, { json: 1 }],
  ['/rpc/*', '/rpc/sum', { jsonrpc: '2.0', method: 'sum' }, { jsonrpc: '2.0', result: 3 }],
  ['/search', '/search', { query: 'blue' }, { data: { albums: [] } }],
  ['/search', '/search?query={blue}', undefined, { data: [] }],
  ['/search', '/search', { query: '{blue}' }, { errors: [{ message: 'No braces' }] }],
  ['/saved', '/saved', { query: 'query Mine { albums }' }, { data: { id: 1 } }],
])('%s is no operation, given %s and %j', async (route, path, body, reply) => {
  const { origin, last } = await serveOperations(lanternApp().all(route, (c) => c.json(reply)))
  await (body ? postJson(origin + path, body) : fetch(origin + path))
  const profile = await last()
  expect(profile).not.toHaveProperty('operation')
  expect(profile.collectors.errors.errors).toEqual([])
})
