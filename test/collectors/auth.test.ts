import { readFileSync } from 'node:fs'
import { os } from '@orpc/server'
import { RPCHandler } from '@orpc/server/fetch'
import { initTRPC } from '@trpc/server'
import { fetchRequestHandler } from '@trpc/server/adapters/fetch'
import { bearer } from 'better-auth/plugins'
import { jwk } from 'hono/jwk'
import { jwt, sign } from 'hono/jwt'
import { collectorState, defineCollector } from 'hono-lantern'
import { authCollector } from 'hono-lantern/collectors'
import { describe, expect, test, vi } from 'vitest'
import { createAuth } from '../runtimes/fixtures/auth-mail-auth.mjs'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const entryOf = ({ entries }) => entries.find(({ name }) => name === 'auth')

async function signUp(auth, name) {
  const body = { name, email: `${name}@shop.test`, password: 'long enough' }
  const { headers, response } = await auth.api.signUpEmail({ body, returnHeaders: true })
  return { cookie: headers.getSetCookie()[0].split(';')[0], token: response.token }
}

/** The profile of one request to an app whose only handler does `work`. */
async function profileAfter(work, options = {}, headers = {}) {
  const app = lanternApp(options).get('/', async (c) => {
    await work(c)
    return c.text('ok')
  })
  return (await serveApp(app)).profile('/', { headers })
}

describe('Better Auth', () => {
  const load = (auth) => (c) => auth.api.getSession({ headers: c.req.raw.headers })

  test.each([
    ['its hook', {}],
    ['the variables alone', { auth: false }],
  ])('the middleware of its Hono guide gives the session, by %s', async (_, collectors) => {
    const auth = createAuth()
    const { cookie, token } = await signUp(auth, 'ada')
    const app = lanternApp({ collectors })
      .use(async (c, next) => {
        const { user, session } = await load(auth)(c)
        c.set('user', user)
        c.set('session', session)
        await next()
      })
      .get('/', (c) => c.json(c.get('session')))
    const site = await serveApp(app)
    const profile = await site.profile('/', { headers: { cookie } })
    expect(profile.collectors.session).toMatchObject({
      status: 'active',
      library: 'Better Auth',
      data: { token: '[masked]', userId: expect.any(String) },
    })
    expect(JSON.stringify(profile)).not.toContain(token)
    expect((await site.action(profile.id, 'session', 'edit', { op: 'clear' })).status).toBe(409)
  })

  test('a tRPC or oRPC context gives the user, the expiry and a span', async () => {
    const auth = createAuth()
    const { cookie } = await signUp(auth, 'ada')
    const t = initTRPC.create()
    const router = t.router({ me: t.procedure.query(() => 1) })
    const orpc = new RPCHandler({ me: os.handler(() => 1) })
    const app = lanternApp()
      .all('/trpc/*', (c) => {
        const createContext = async () => ({ session: await load(auth)(c) })
        return fetchRequestHandler({ endpoint: '/trpc', req: c.req.raw, router, createContext })
      })
      .all('/rpc/*', async (c) => {
        const context = { session: await load(auth)(c) }
        return (await orpc.handle(c.req.raw, { prefix: '/rpc', context })).response
      })
    const site = await serveApp(app)
    const { session } = await auth.api.getSession({ headers: new Headers({ cookie }) })
    for (const [path, method] of [
      ['/trpc/me', 'GET'],
      ['/rpc/me', 'POST'],
    ]) {
      const profile = await site.profile(path, { method, headers: { cookie } })
      expect(profile.status).toBe(200)
      expect(profile.collectors.auth).toMatchObject({
        via: 'better-auth',
        user: { email: 'ada@shop.test' },
        expiresAt: session.expiresAt.toISOString(),
        site: { file: import.meta.filename },
      })
      expect(entryOf(profile).value).toBe('ada')
      const spans = profile.collectors.time.spans.filter(({ category }) => category === 'auth')
      expect(spans).toMatchObject([{ name: 'Better Auth /get-session' }])
    }
  })

  test('a bearer token and a cached cookie count too', async () => {
    const auth = createAuth({ plugins: [bearer()], session: { cookieCache: { enabled: true } } })
    const body = { name: 'ada', email: 'ada@shop.test', password: 'long enough' }
    const { headers } = await auth.api.signUpEmail({ body, returnHeaders: true })
    const cookies = headers.getSetCookie().map((it) => it.split(';')[0])
    for (const sent of [
      { cookie: cookies.join('; ') },
      { authorization: `Bearer ${headers.get('set-auth-token')}` },
    ]) {
      expect((await profileAfter(load(auth), {}, sent)).collectors.auth.user.name).toBe('ada')
    }
  })

  test('a session that the app did not load is not loaded', async () => {
    const auth = createAuth()
    const { cookie } = await signUp(auth, 'ada')
    const findSession = vi.spyOn((await auth.$context).internalAdapter, 'findSession')
    const profile = await profileAfter(() => {}, {}, { cookie })
    expect(profile.collectors).toMatchObject({ auth: null, session: { status: 'none' } })
    expect(entryOf(profile)).toBeUndefined()
    expect(findSession).not.toHaveBeenCalled()
    await profileAfter(load(auth), {}, { cookie })
    expect(findSession).toHaveBeenCalledOnce()
  })

  test("another user's session, looked up or made, is not the request's", async () => {
    const auth = createAuth()
    const { collectors } = await profileAfter(async () => {
      const { cookie } = await signUp(auth, 'bob')
      expect(await auth.api.getSession({ headers: new Headers({ cookie }) })).not.toBeNull()
    })
    expect([collectors.auth, collectors.request.status]).toEqual([null, 200])
  })

  test('a sign-out shows who left, and an ended session', async () => {
    const auth = createAuth()
    const app = lanternApp()
      .post('/api/auth/*', (c) => auth.handler(c.req.raw))
      .post('/logout', async (c) => {
        await load(auth)(c)
        return c.json(await auth.api.signOut({ headers: c.req.raw.headers }))
      })
    const site = await serveApp(app)
    for (const [name, path] of [
      ['ada', '/logout'],
      ['bob', '/api/auth/sign-out'],
    ]) {
      const { cookie, token } = await signUp(auth, name)
      const init = { method: 'POST', headers: { cookie, origin: 'http://localhost' } }
      const profile = await site.profile(path, init)
      expect(profile.collectors.auth).toMatchObject({ user: { name }, signedOut: true })
      expect(profile.collectors.auth).not.toHaveProperty('expiresAt')
      expect(profile.entries.find((it) => it.name === 'session').value).toBe('ended')
      expect(JSON.stringify(profile)).not.toContain(token)
      expect(await auth.api.getSession({ headers: new Headers({ cookie }) })).toBeNull()
      const again = await site.profile(path, init)
      expect(again.collectors).toMatchObject({ auth: null, session: { status: 'none' } })
    }
  })

  test('a call that is returned without an await has its line', async () => {
    const auth = createAuth()
    await signUp(auth, 'ada')
    const body = { email: 'ada@shop.test', password: 'long enough' }
    const app = lanternApp().get('/', () => auth.api.signInEmail({ body, asResponse: true }))
    const { site } = (await (await serveApp(app)).profile('/')).collectors.auth
    expect(readFileSync(site.file, 'utf8').split('\n')[site.line - 1]).toContain('signInEmail')
  })

  test('a refusal reaches the app as it is', async () => {
    let thrown
    const { errors } = await profileAfter(async () => {
      thrown = await createAuth()
        .api.listSessions({ headers: new Headers() })
        .catch((it) => it)
    })
    expect([thrown.status, errors]).toEqual(['UNAUTHORIZED', []])
  })
})

test('hono/jwt and hono/jwk give the claims and the expiry, and never the token', async () => {
  const pair = await crypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, [
    'sign',
    'verify',
  ])
  const [publicKey, privateKey] = await Promise.all(
    [pair.publicKey, pair.privateKey].map(async (key) => ({
      ...(await crypto.subtle.exportKey('jwk', key)),
      kid: 'one',
      alg: 'ES256',
    })),
  )
  const claims = { sub: '7', role: 'admin', exp: 4_102_444_800 }
  const app = lanternApp()
    .get('/jwt', jwt({ secret: 'a-secret-for-tests', alg: 'HS256' }), (c) => c.text('in'))
    .get('/jwk', jwk({ keys: [publicKey], alg: ['ES256'] }), (c) => c.text('in'))
  const site = await serveApp(app)
  for (const [path, token] of [
    ['/jwt', await sign(claims, 'a-secret-for-tests')],
    ['/jwk', await sign(claims, privateKey, 'ES256')],
  ]) {
    const profile = await site.profile(path, { headers: { authorization: `Bearer ${token}` } })
    expect(profile.collectors.auth).toMatchObject({
      via: 'jwt',
      user: { sub: '7' },
      claims,
      expiresAt: '2100-01-01T00:00:00.000Z',
    })
    expect(JSON.stringify(profile)).not.toContain(token)
    const refused = await site.profile(path, { headers: { authorization: `Bearer ${token}x` } })
    expect([refused.status, refused.collectors.auth]).toEqual([401, null])
  }
})

test('c.var.user is masked and capped, and none of its code is run', async () => {
  const loading = vi.fn()
  class User {
    email = 'ada@shop.test'
    passwordHash = 'not-to-be-seen'
    bio = 'x'.repeat(100_000)
    toJSON = loading
    get name() {
      return loading()
    }
  }
  const profile = await profileAfter((c) => c.set('user', new User()))
  expect(profile.collectors.auth).toMatchObject({
    via: 'c.var.user',
    user: { props: { passwordHash: '[masked]' } },
  })
  expect(JSON.stringify(profile.collectors.auth).length).toBeLessThan(5000)
  expect(entryOf(profile).value).toBe('ada@shop.test')

  const traps = { get: loading, has: loading, getOwnPropertyDescriptor: loading, ownKeys: loading }
  for (const lazy of [loading, Promise.resolve({ id: 1 }), new Proxy({}, traps), null]) {
    expect((await profileAfter((c) => c.set('user', lazy))).collectors.auth).toBeNull()
  }
  expect(loading).not.toHaveBeenCalled()
})

test('the read option comes first, and a wrong one gets a clear error', async () => {
  watchWarnings()
  const withRead = (read) =>
    profileAfter((c) => c.set('user', 'ada'), {
      strict: false,
      collectors: { auth: authCollector({ read }) },
    })
  const own = await withRead(() => ({ user: { id: 3 }, via: 'API key', expiresAt: 1000 }))
  expect(own.collectors.auth).toEqual({
    via: 'API key',
    user: { id: 3 },
    expiresAt: '1970-01-01T00:00:01.000Z',
  })
  expect((await withRead(() => ({ user: undefined }))).collectors.auth.user).toBe('ada')
  for (const read of [() => ({ id: 3 }), () => Promise.reject(new Error('no'))]) {
    expect((await withRead(read)).errors).toMatchObject([
      { collector: 'auth', message: expect.stringContaining('must return { user }') },
    ])
  }
})

test("the app's own auth collector replaces ours, even while ours serves another app", async () => {
  const auth = createAuth()
  const { cookie } = await signUp(auth, 'ada')
  const own = defineCollector({ name: 'auth', start: () => [], collect: (_c, state) => state })
  const work = async (c) => {
    await auth.api.getSession({ headers: c.req.raw.headers })
    collectorState('auth')?.push('mine')
  }
  const ours = await profileAfter(work, {}, { cookie })
  expect([ours.status, ours.collectors.auth.via]).toEqual([200, 'better-auth'])
  const theirs = await profileAfter(work, { collectors: { auth: own } }, { cookie })
  expect(theirs.collectors.auth).toEqual(['mine'])
  expect(entryOf(theirs)).toEqual({ name: 'auth', label: 'Auth', value: 1 })
  expect(theirs.collectors.time.spans).toEqual([])
})
