import { readFileSync } from 'node:fs'
import { Hono } from 'hono'
import { TrieRouter } from 'hono/router/trie-router'
import { MASK } from 'hono-lantern'
import { expect, onTestFinished, test, vi } from 'vitest'
import { lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

async function configOf(app) {
  app.get('/', (c) => c.text('home'))
  app.post('/other', function save(c) {
    return c.text('saved')
  })
  return (await (await serveApp(app)).profile('/')).collectors.config
}

test('shows the config option, the versions and every route, and nothing of MVC', async () => {
  const data = await configOf(lanternApp({ config: { size: 3, apiKey: 'k' } }))
  expect(data.config).toEqual({ size: 3, apiKey: MASK })
  expect(data.versions).toMatchObject({
    node: process.versions.node,
    lantern: JSON.parse(readFileSync('package.json', 'utf8')).version,
  })
  expect(data.allRoutes).toBe(true)
  expect(data.routes.map(({ method, path, kind }) => `${method} ${path} ${kind}`)).toEqual([
    'ALL /* middleware',
    'GET / handler',
    'POST /other handler',
  ])
  expect(Object.keys(data)).not.toContain('application')
})

test('masks credentials in the environment, whatever their form', async () => {
  onTestFinished(() => vi.unstubAllEnvs())
  vi.stubEnv('DATABASE_URL', 'postgres://app:canary@db.test/app')
  vi.stubEnv('REDIS_URL', 'app/canary@cache')
  vi.stubEnv('ERRORS_DSN', 'canary')
  const { environment } = await configOf(lanternApp())
  expect(environment).toMatchObject({
    DATABASE_URL: `postgres://app:${MASK}@db.test/app`,
    REDIS_URL: MASK,
    ERRORS_DSN: MASK,
    NODE_ENV: 'development',
  })
})

test('with a router that cannot be watched, lists the routes that matched', async () => {
  const inner = new TrieRouter()
  const router = {
    name: 'Own',
    add: (method, path, entry) => inner.add(method, path, { entry }),
    match: (method, path) => [inner.match(method, path)[0].map(([it, found]) => [it.entry, found])],
  }
  const data = await configOf(new Hono({ router }).use(testLantern()))
  expect(data.allRoutes).toBe(false)
  expect(data.routes.map(({ path }) => path)).toEqual(['/*', '/'])
})
