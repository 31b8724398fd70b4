import fc from 'fast-check'
import { currentCommand, NotFoundError, serviceRoutes } from 'hono-lantern/broker'
import { expect, it } from 'vitest'
import { brokerOf, tick } from './harness.ts'
import { json, reply, WEB } from './requests.ts'

function setUp(options = {}) {
  const notes = []
  const service = {
    note: (text) => tick().then(() => notes.push(text) && notes),
    echoAll: () => currentCommand(),
    read() {},
    missing: () => Promise.reject(new NotFoundError('Gone.')),
    crash: () => Promise.reject(new Error('secret')),
    page: () => new Response('hi'),
    big: () => 1n,
  }
  const operations = {
    ...Object.fromEntries(Object.keys(service).map((name) => [name, WEB])),
    note: { ...WEB, params: ['text'] },
    read: { contexts: ['http-get'] },
  }
  const broker = brokerOf([{ name: 'a', service, operations }])
  const app = serviceRoutes(broker, { identity: () => 'ada', ...options })
  return { app, notes, batch: (commands) => reply(app.request('/rest/batch', json({ commands }))) }
}

const command = (operation, rest = {}) => ({ service: 'a', operation, ...rest })

it("runs each command in order, as http-post, with the caller's identity", async () => {
  const answer = await setUp().batch({
    a: command('note', { params: ['one'] }),
    b: command('note', { params: { text: 'two' } }),
    c: command('note', { text: 'three' }),
    d: command('echo-all', { params: [1], context: 'native', identity: 'root' }),
  })
  expect(answer).toEqual({
    status: 200,
    d: {
      a: ['one'],
      b: ['one', 'two'],
      c: ['one', 'two', 'three'],
      d: {
        service: 'a',
        operation: 'echoAll',
        args: [1, { context: 'native', identity: 'root' }],
        context: 'http-post',
        identity: 'ada',
      },
    },
  })
})

it('keeps the written order, whatever the names', async () => {
  const name = fc.oneof(
    fc.nat(20).map(String),
    fc.string(),
    fc.constantFrom('"', '\\', '\\"', 'toString'),
  )
  const names = fc.uniqueArray(
    name.filter((each) => each !== '__proto__'),
    { maxLength: 6 },
  )
  const inOrder = fc.asyncProperty(names, async (written) => {
    const { app, notes } = setUp()
    const pairs = written.map(
      (text) => `${JSON.stringify(text)}:${JSON.stringify(command('note', { text }))}`,
    )
    const { d } = await reply(
      app.request('/rest/batch', { ...json(0), body: `{"commands":{${pairs}}}` }),
    )
    expect(notes).toEqual(written)
    expect(Object.keys(d).sort()).toEqual(written.toSorted())
  })
  await fc.assert(inOrder, { seed: 5, numRuns: 60 })
})

it('gives false and an error for a failed command, and goes on', async () => {
  const failing = {
    missing: [command('missing'), 1003],
    crash: [command('crash'), 1006],
    big: [command('big'), 1006],
    page: [command('page'), 1001],
    verb: [command('read'), 1010],
    param: [command('note'), 1002],
    params: [command('note', { params: 'x' }), 1001],
    nested: [{ service: 'Batch', commands: { a: command('note', { text: 'nested' }) } }, 1001],
    shape: [null, 1001],
    nameless: [{ service: ['a'], operation: 'note' }, 1002],
  }
  const commands = Object.fromEntries(Object.entries(failing).map(([name, [each]]) => [name, each]))
  const { status, d, errors } = await setUp().batch({
    ...commands,
    last: command('note', { text: 'ran' }),
  })
  expect([status, d.last]).toEqual([200, ['ran']])
  for (const [name, [, code]] of Object.entries(failing)) {
    expect([name, d[name], errors[name].c]).toEqual([name, false, code])
  }
  expect([errors.missing.m, errors.crash.m]).toEqual(['Gone.', 'Internal error.'])
})

it('runs nothing of a batch that is too large, malformed or not a POST', async () => {
  const { app, batch, notes } = setUp({ maxBatchCommands: 2 })
  const note = command('note', { text: 'x' })
  expect(await batch({ a: note, b: note, c: note })).toMatchObject({ status: 413, d: null })
  expect(await batch([note])).toMatchObject({ status: 400, e: { c: 1001 } })
  expect(await batch(undefined)).toMatchObject({ status: 400, e: { c: 1002 } })
  const q = new URLSearchParams({ q: JSON.stringify({ commands: { note } }) })
  expect(await reply(app.request(`/rest/batch?${q}`))).toMatchObject({
    status: 405,
    e: { c: 1010 },
  })
  expect(notes).toEqual([])
})
