import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createClient } from '@libsql/client'
import { Hono } from 'hono'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { listen } from '../../examples/community/server.ts'
import { PASSWORD, useDemo } from './visitor.ts'

const demo = useDemo()

async function send(method, path, { body = undefined, cookie = '' } = {}) {
  const response = await fetch(demo.url + path, {
    method,
    headers: { 'content-type': 'application/json', cookie },
    body: body && JSON.stringify(body),
  })
  return { status: response.status, json: await response.json().catch(() => undefined), response }
}

function postForm(path, fields, origin = demo.url) {
  const init = { method: 'POST', headers: { origin }, redirect: 'manual' }
  return fetch(demo.url + path, { ...init, body: new URLSearchParams(fields) })
}

async function cookieOf(email) {
  const { headers } = await postForm('/login', { email, password: PASSWORD })
  return headers
    .getSetCookie()
    .findLast((cookie) => cookie.startsWith('afterglow_session='))
    .split(';')[0]
}

describe('the REST controller', () => {
  test('lists and gets, with a true profile', async () => {
    const list = await send('GET', '/api/pictures?page=nonsense')
    expect(list.json).toMatchObject({ page: 1, hasMore: false, pictures: { length: 25 } })
    expect((await send('GET', '/api/pictures?page=2')).json.pictures).toEqual([])

    const { json, response } = await send('GET', '/api/pictures/25')
    expect(json).toEqual(list.json.pictures[0])
    const { collectors } = await demo.profile(response.headers.get('x-lantern-profile'))
    expect(collectors.db.queries).toMatchObject([{ params: ['25'], rows: 1 }])
    expect(collectors.services.calls).toMatchObject([{ operation: 'find', context: 'native' }])
  })

  test('says what is missing', async () => {
    expect(await send('GET', '/api/pictures/99')).toMatchObject({
      status: 404,
      json: { error: 'There is no picture 99.' },
    })
    const { status, response } = await send('POST', '/api/pictures', { body: {} })
    expect([status, response.headers.get('allow')]).toEqual([405, 'GET, HEAD'])
  })

  test("lets only a picture's author rename or delete it", async () => {
    const [fox, heron] = await Promise.all(
      ['fox', 'heron'].map((n) => cookieOf(`${n}@example.test`)),
    )
    const rename = (cookie, title) => send('PATCH', '/api/pictures/7', { cookie, body: { title } })
    const remove = (cookie) => send('DELETE', '/api/pictures/7', { cookie })
    for (const stranger of ['', heron]) {
      expect((await rename(stranger, 'Mine')).status).toBe(403)
      expect((await remove(stranger)).status).toBe(403)
    }
    expect((await rename(fox, ' ')).json.fields).toEqual({ title: ['Give the picture a title.'] })
    await rename(fox, ' New name ')
    expect((await send('GET', '/api/pictures/7')).json.title).toBe('New name')

    expect((await remove(fox)).status).toBe(204)
    expect((await fetch(`${demo.url}/media/show/7`)).status).toBe(404)
    expect(readdirSync(join(demo.data, 'pictures'))).toHaveLength(24 * 3)
  })
})

describe("the broker's routes", () => {
  test('answer by RPC and in a batch, in the context of the request', async () => {
    const { json, response } = await send('GET', '/rpc/picture/find/2')
    expect(json).toMatchObject({ d: { id: 2, author: 'Demo Heron' } })
    const { collectors } = await demo.profile(response.headers.get('x-lantern-profile'))
    expect(collectors.services.calls).toMatchObject([{ operation: 'find', context: 'http-get' }])

    const like = { service: 'like', operation: 'toggle', pictureId: 2 }
    const body = { commands: { on: like, off: like } }
    const cookie = await cookieOf('heron@example.test')
    expect((await send('POST', '/rest/batch', { body, cookie })).json.d).toEqual({
      on: { liked: true, likes: json.d.likes + 1 },
      off: { liked: false, likes: json.d.likes },
    })
  })

  test('want a member for a like, and hide what is not exposed', async () => {
    expect(await send('POST', '/rpc/like/toggle/2')).toMatchObject({
      status: 403,
      json: { e: { m: 'Log in first.' } },
    })
    for (const path of ['user/list', 'user/set-active', 'auth/authenticate', 'picture/remove/1']) {
      expect((await send('POST', `/rpc/${path}`)).status, path).toBe(404)
    }
  })
})

describe('the forms', () => {
  test("refuse another site's post, and an oversized one", async () => {
    const fields = { email: 'fox@example.test', password: PASSWORD }
    expect((await postForm('/login', fields, 'https://elsewhere.example')).status).toBe(403)
    expect((await postForm('/login', { ...fields, more: 'x'.repeat(70_000) })).status).toBe(413)
  })

  test('trim the address, and keep only a salted hash of the password', async () => {
    const password = 'the same for both'
    for (const email of ['  One@example.test ', 'two@example.test']) {
      await postForm('/register', { name: 'Demo Twin', email, password, passwordAgain: password })
    }
    const db = createClient({ url: pathToFileURL(join(demo.data, 'community.db')).href })
    onTestFinished(() => db.close())
    const { rows } = await db.execute("select * from users where name = 'Demo Twin' order by id")
    expect(rows.map(({ email }) => email)).toEqual(['one@example.test', 'two@example.test'])
    expect(rows[0].password_hash).toMatch(/^scrypt(\$\d+){3}\$[\w-]{22}\$[\w-]{43}$/)
    expect(rows[0].password_hash).not.toBe(rows[1].password_hash)
    expect((await postForm('/login', { email: 'one@example.test', password })).status).toBe(302)
  })
})

describe("the tour's own routes", () => {
  const enter = (origin) => new WebSocket(`${demo.url.replace('http', 'ws')}/chat`, { origin })

  test('the chat refuses another site, and outlives a bad message', async () => {
    await expect(once(enter('https://elsewhere.example'), 'open')).rejects.toThrow('403')

    const [speaker, listener] = [enter(demo.url), enter(demo.url)]
    onTestFinished(() => listener.close())
    const heard = []
    listener.on('message', (data) => heard.push(JSON.parse(data).text))
    await Promise.all([once(speaker, 'open'), once(listener, 'open')])
    speaker.send('x'.repeat(5000))
    expect((await once(speaker, 'close'))[0]).toBe(1009)
    listener.send('#99')
    await expect.poll(() => heard).toEqual(['#99', 'There is no picture 99.'])
  })

  test('the pretend model refuses what is no conversation', async () => {
    const { status } = await send('POST', '/pretend-model/v1/chat/completions', { body: {} })
    expect(status).toBe(400)
  })
})

describe('main.ts', () => {
  test('runs a command, without seeding again, and the server shows its profile', async () => {
    const { code, stdout, stderr } = await demo.run(['user', 'list']).ended
    expect([code, stderr]).toEqual([0, ''])
    expect(stdout).toMatch(/^Demo Dormouse +dormouse@example\.test +inactive$/m)
    await expect
      .poll(async () => (await demo.api('profiles?kind=cli')).profiles)
      .toMatchObject([{ url: 'user list', status: 200, facts: { queries: 1 } }])
  })

  test("runs the broker's command line", async () => {
    const { stdout } = await demo.run(['service', 'exec', 'picture', 'find', '{"id":3}']).ended
    expect(JSON.parse(stdout)).toEqual((await send('GET', '/api/pictures/3')).json)
  })

  test('says why a command failed', async () => {
    expect(await demo.run(['user', 'activate', 'nobody@example.test']).ended).toEqual({
      code: 1,
      stdout: '',
      stderr: 'No member has the address nobody@example.test.\n',
    })
  })

  test('stops with advice if the PORT it was given is busy', async () => {
    const { code, stderr } = await demo.run([], { PORT: new URL(demo.url).port }).ended
    expect([code, stderr]).toEqual([1, expect.stringContaining('Give another PORT')])
  })
})

describe('server.ts', () => {
  const app = new Hono().get('/', (c) => c.text('Here'))

  test('leaves a busy default port for a free one', async () => {
    const blocker = createServer().listen(3000, '127.0.0.1')
    // If it cannot have the port, the port is busy all the same.
    await once(blocker, 'listening').catch(() => {})
    onTestFinished(() => blocker.close())
    const { server, url } = await listen(app, '')
    onTestFinished(() => server.close())
    expect(new URL(url).port).not.toBe('3000')
    expect(await (await fetch(url)).text()).toBe('Here')
  })

  test('refuses a PORT that is no port', async () => {
    await expect(listen(app, 'eighty')).rejects.toThrow('Give a number')
  })
})
