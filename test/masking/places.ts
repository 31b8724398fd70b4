import { Hono } from 'hono'
import { lantern, memoryStore, recordQuery } from 'hono-lantern'
import { afterAll, beforeAll, vi } from 'vitest'
import { listen } from '../support/serve.ts'

// Each function here describes one request: what the client sends, and what the handler does.

export const url = (path, run?) => ({ path, run })
export const header = (name, value, run?) => ({ init: { headers: { [name]: value } }, run })
export const cookie = (value, run?) => header('cookie', value, run)
export const body = (type, text, run?) => ({
  init: { method: 'POST', headers: { 'content-type': type }, body: text },
  run,
})
export const json = (value, run?) => body('application/json', JSON.stringify(value), run)
export const form = (text, run?) => body('application/x-www-form-urlencoded', text, run)
export const handler = (run) => ({ run })
export const variable = (name, value) => handler((c) => c.set(name, value))
export const reply = (value) => handler((c) => c.json(value))
export const page = (html) => handler((c) => c.html(html))
export const log = (...args) => handler(() => console.log(...args))
export const query =
  (sql, params?, dialect = 'postgres') =>
  () =>
    recordQuery({ sql, params, dialect })
export const sql = (...args) => handler(query(...args))
export const thrown = (error) =>
  handler(() => {
    throw error
  })

/** Serves one app for a whole table. Gives a function from a request to its stored profile. */
export function tableApp(environment, options = {}) {
  const store = memoryStore()
  let site
  let middleware
  let current
  beforeAll(async () => {
    for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value)
    for (const method of ['log', 'error']) vi.spyOn(console, method).mockImplementation(() => {})
    middleware = lantern({ store, ...options })
    const app = new Hono().use(middleware)
    app.on(
      ['GET', 'POST'],
      ['/reset/:token', '/settings/:key', '/password/reset', '/*'],
      async (c) => {
        await c.req.text()
        const result = await current.run?.(c)
        return result instanceof Response ? result : c.text('ok')
      },
    )
    site = await listen(app)
  })
  afterAll(async () => {
    await site.close()
    await middleware.close()
    vi.restoreAllMocks()
    vi.unstubAllEnvs()
  })
  return async (request) => {
    current = request
    const { id } = await site.profile(request.path ?? '/', request.init)
    return store.get(id)
  }
}
