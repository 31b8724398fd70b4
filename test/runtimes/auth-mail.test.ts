import { sign } from 'hono/jwt'
import { describe, expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { useProject } from './project.ts'
import { useServer } from './server.ts'

const project = useProject(['@hono/node-server', 'better-auth', 'nodemailer', 'nodemailer6'])
const site = (mark) => project.site('auth-mail-app.cjs', mark)
const TWENTY = Array.from({ length: 20 }, (_, n) => `user${n}`)

describe.each([
  ['Node, as ES modules', [process.execPath, 'auth-mail.mjs']],
  ['Node, as CommonJS', [process.execPath, 'auth-mail.cjs']],
  ['Bun', [findRuntime('bun'), 'auth-mail.mjs']],
])('on %s', (_, command) => {
  const server = useServer(project, command)

  test.each([
    ['a transport made before lantern()', 'promise', 'promise'],
    ['a nodemailer that the handler loads', 'late', 'callback'],
  ])('%s is read from its first mail on, 20 at once', async (_, path, mark) => {
    const profiles = await Promise.all(TWENTY.map((n) => server.profile(`/${path}?n=${n}`)))
    expect(profiles).toMatchObject(
      TWENTY.map((n) => ({
        errors: [],
        collectors: {
          mail: {
            messages: [{ to: `${n}@shop.test`, durationMs: expect.any(Number), site: site(mark) }],
          },
        },
      })),
    )
  })

  test('getSession with nothing in c.var gives each of 20 requests its own user', async () => {
    const cookies = await Promise.all(
      TWENTY.map(async (name) => {
        const response = await server.fetch('/api/auth/sign-up/email', {
          method: 'POST',
          headers: { 'content-type': 'application/json', origin: 'http://localhost' },
          body: JSON.stringify({ name, email: `${name}@shop.test`, password: 'long enough' }),
        })
        expect(await response.json()).toMatchObject({ user: { name } })
        expect((await server.profileOf(response)).collectors.auth).toMatchObject({ user: { name } })
        return response.headers.getSetCookie()[0].split(';')[0]
      }),
    )
    const profiles = await Promise.all(
      cookies.map((cookie) => server.profile('/context', { headers: { cookie } })),
    )
    expect(profiles.map(({ collectors }) => collectors)).toMatchObject(
      TWENTY.map((name) => ({
        auth: { via: 'better-auth', user: { name }, site: site('session') },
        session: { library: 'Better Auth', data: { token: '[masked]' } },
      })),
    )
  })

  test('a JWT has its claims and the line of its middleware', async () => {
    const authorization = `Bearer ${await sign({ sub: '7' }, 'a-secret-for-tests')}`
    const { collectors } = await server.profile('/jwt', { headers: { authorization } })
    expect(collectors.auth).toMatchObject({ via: 'jwt', claims: { sub: '7' }, site: site('jwt') })
  })
})
