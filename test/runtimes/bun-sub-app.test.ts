import { expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { useProject } from './project.ts'
import { useServer } from './server.ts'

const FILE = 'bun-sub-app.ts'
const bun = findRuntime('bun')
const project = useProject([
  ...['@hono/trpc-server', '@hono/zod-validator', '@orpc/server', '@trpc/server'],
  ...['drizzle-orm', 'zod'],
])
const server = useServer(project, [bun, FILE])
const plain = useServer(project, [bun, FILE, 'false'])

const json = (body) => ({
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
})

async function post(path, init) {
  const response = await server.fetch(path, { method: 'POST', ...init })
  await response.text()
  const id = response.headers.get('x-lantern-profile')
  return (await server.fetch(`/_lantern/api/profiles/${id}`)).json()
}

test.each([
  ['json', '/json', json({ email: 'nope' })],
  ['form', '/form', { body: new URLSearchParams({ email: 'nope' }) }],
  ['query', '/query?email=nope', {}],
  ['param', '/param/nope', {}],
  ['header', '/header', { headers: { email: 'nope' } }],
])('a refused %s input shows what was sent', async (target, path, init) => {
  for (const _round of ['first', 'second']) {
    const { validation, request } = (await post(path, init)).collectors
    expect(validation.validations).toMatchObject([
      { target, fields: [{ name: 'email', submitted: 'nope' }] },
    ])
    expect(request.chain.map(({ name }) => name)).toContain(`validator (${target})`)
  }
})

test('an input that cannot be seen is unknown, until its validator has passed once', async () => {
  const send = async (email) =>
    (await post('/cookie', { headers: { cookie: `email=${email}` } })).collectors.validation
  expect((await send('nope')).validations).toMatchObject([{ target: null, inputUnknown: true }])
  await send('ann@example.test')
  const [row] = (await send('nope')).validations
  expect(row.fields[0]).toHaveProperty('submitted')
  expect(row).not.toHaveProperty('inputUnknown')
})

test('each step of a sub-app that was built first has a line, or else a number', async () => {
  const [ours, theirs] = await Promise.all([server.raw('/steps'), plain.raw('/steps')])
  expect(ours.text).toBe(theirs.text)
  const { chain } = (await server.profile('/steps')).collectors.request
  expect(chain.slice(3)).toMatchObject([
    { name: 'middleware', site: project.site(FILE, 'next') },
    { name: 'middleware', site: project.site(FILE, 'helper') },
    { name: 'middleware #6' },
    { name: 'middleware #7' },
    { name: 'handler', site: project.site(FILE, 'handler') },
  ])
})

test.each(['/trpc/add', '/rpc/add'])('a database error in %s borrows its line', async (path) => {
  const { findings } = await post(path, json({}))
  expect(findings.find(({ type }) => type === 'error')).toMatchObject({
    site: project.site(FILE, 'insert'),
  })
})

test('Zod’s issues are an error’s message, a line each', async () => {
  const { findings } = await post('/trpc/login', json({ title: 'x', password: 'short' }))
  expect(findings.find(({ type }) => type === 'expected-error')).toMatchObject({
    title: expect.stringMatching(/^TRPCError: title: Too small/),
    detail: expect.stringMatching(/^password: Too small/),
  })
})

test('a statement that was prepared first says why it has no plan', async () => {
  const { id } = await server.profile('/prepared')
  const url = `/_lantern/api/profiles/${id}/actions/db/explain`
  const response = await server.fetch(url, { method: 'POST', ...json({ id: 0 }) })
  expect(await response.text()).toContain('prepared before lantern()')
})

test('an error’s stack keeps the outer middleware', async () => {
  for (const each of [plain, server]) {
    expect((await each.raw('/stack')).text).toMatch(/async cors.*async secureHeaders/s)
  }
})
