import { useSession, useSessionStorage } from '@hono/session'
import { Hono } from 'hono'
import { deleteCookie, setCookie } from 'hono/cookie'
import { CookieStore, MemoryStore, sessionMiddleware } from 'hono-sessions'
import * as old from 'hono-sessions05'
import { sessionCollector } from '../../../collectors/session/index.ts'
import { testLantern } from '../../support/app.ts'

const SECRET = 'a-key-for-tests-that-is-long-enough-to-use'

function honoSessions(makeStore, middleware = sessionMiddleware) {
  return (calls, path = '/') => ({
    middleware: [
      middleware({
        store: makeStore(calls),
        encryptionKey: SECRET,
        cookieOptions: { path, httpOnly: true },
      }),
    ],
    save(c, values) {
      for (const [name, value] of Object.entries(values)) c.get('session').set(name, value)
    },
    load(c) {
      const entries = Object.entries(c.get('session').getCache()._data)
      return Object.fromEntries(
        entries.filter(([, it]) => !it.flash).map(([k, it]) => [k, it.value]),
      )
    },
    end: (c) => c.get('session').deleteSession(),
  })
}

function honoSession(makeStorage?) {
  return (calls, path = '/') => ({
    middleware: [
      ...(makeStorage ? [useSessionStorage(makeStorage(calls))] : []),
      useSession({
        secret: SECRET,
        setCookie: (c, name, value, options) => setCookie(c, name, value, { ...options, path }),
        deleteCookie: (c, name, options) => deleteCookie(c, name, { ...options, path }),
      }),
    ],
    save: (c, values) => c.get('session').update((old) => ({ ...old, ...values })),
    load: async (c) => (await c.get('session').get()) ?? {},
    async end(c) {
      await c.get('session').get()
      c.get('session').delete()
    },
  })
}

/** Notes the name of each method that is called. */
function watched(store, names, calls) {
  for (const name of names) {
    const method = store[name].bind(store)
    store[name] = (...args) => {
      calls.push(name)
      return method(...args)
    }
  }
  return store
}

const STORE_METHODS = ['getSessionById', 'createSession', 'deleteSession', 'persistSessionData']

export const LIBRARIES = {
  'hono-sessions in a cookie': honoSessions((calls) =>
    watched(new CookieStore(), ['getSession', ...STORE_METHODS.slice(1)], calls),
  ),
  'hono-sessions on the server': honoSessions((calls) =>
    watched(new MemoryStore(), STORE_METHODS, calls),
  ),
  'hono-sessions 0.5 on the server': honoSessions(
    (calls) => watched(new old.MemoryStore(), STORE_METHODS, calls),
    old.sessionMiddleware,
  ),
  '@hono/session in a cookie': honoSession(),
  '@hono/session on the server': honoSession((calls) =>
    watched(new Map(), ['get', 'set', 'delete'], calls),
  ),
}

/** An app with sessions under `base`. `ran` lists what has run after the session middleware. */
export function shop(library, { base = '', profiled = true, options = {}, collector = {} } = {}) {
  const calls = []
  const ran = []
  const session = LIBRARIES[library](calls, base || '/')
  const app = new Hono()
  const collectors = { session: sessionCollector(collector) }
  if (profiled) app.use(testLantern({ collectors, ...options }))
  app.get('/outside', (c) => c.html('<body>No session here</body>'))
  app.use(`${base}/*`, ...session.middleware, (c, next) => {
    ran.push(`${c.req.method} ${c.req.path}`)
    return next()
  })
  app.post(`${base}/save`, async (c) => {
    await session.save(c, await c.req.json())
    return c.text('saved')
  })
  app.get(`${base}/load`, async (c) => c.json(await session.load(c)))
  app.get(`${base}/page`, async (c) => {
    await session.load(c)
    return c.html('<!doctype html><html lang="en"><title>Shop</title><body><h1>Shop</h1></body>')
  })
  app.get(`${base}/idle`, (c) => c.text('idle'))
  app.get(`${base}/end`, async (c) => {
    await session.end(c)
    return c.text('ended')
  })
  app.get(`${base}/flash`, (c) => c.json(c.get('session').flash('notice', 'Saved!') ?? null))
  app.get(`${base}/notice`, (c) => c.json(c.get('session').get('notice')))
  return { app, calls, ran, session }
}

/** A client that keeps its cookies, and sends each only under its path. */
export function visitor(site) {
  const jar = new Map()
  async function send(path, init = {}) {
    const sent = [...jar.values()].filter((it) => path.startsWith(it.path)).map((it) => it.pair)
    const headers = { ...(sent.length > 0 && { cookie: sent.join('; ') }), ...init.headers }
    const response = await site.fetch(path, { ...init, headers })
    for (const cookie of response.headers.getSetCookie()) {
      const [pair] = cookie.split(';')
      jar.set(pair.split('=')[0], { pair, path: /Path=([^;]*)/.exec(cookie)?.[1] ?? '/' })
    }
    return response
  }
  const ticketFor = async (profile, edit) =>
    (await (await site.action(profile.id, 'session', 'edit', edit)).json()).result
  const present = ({ ticket, method, path }) =>
    send(path, { method, headers: { 'x-lantern-ticket': ticket } })
  return {
    send,
    ticketFor,
    present,
    json: async (path) => (await send(path)).json(),
    profile: async (path, init?) => site.profileOf(await send(path, init)),
    edit: async (profile, edit) => present(await ticketFor(profile, edit)),
  }
}

export const posting = (values) => ({ method: 'POST', body: JSON.stringify(values) })
