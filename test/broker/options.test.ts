import { expect, it, onTestFinished, vi } from 'vitest'
import { bullQueue, createBroker, remoteService } from '../../src/broker/index.ts'
import {
  createApplication,
  createContainer,
  createPluginManager,
  defineModule,
} from '../../src/mvc/index.ts'

it('takes null for the default, and false for a removed definition', async () => {
  const broker = createBroker({ services: null })
  const operations = {
    find: { triggers: null, log: null, exclude: null },
    list: { triggers: [{ type: 'pre', name: null }], log: { level: null } },
  }
  broker.register({ name: 'a', service: { find: () => 1, list() {} }, operations })
  expect([...(await broker.execute('a', 'find', [], { context: null, until: null }))]).toEqual([1])
  expect(createContainer({ aliases: false, factories: { db: null } }).has('db')).toBe(false)
})

it.each([
  ['connection', () => bullQueue('http://ada:hunter2@localhost')],
  ['container.factories.db', () => createContainer({ factories: { db: 'pg://ada:hunter2@db' } })],
])('refuses a bad %s without repeating it', (option, make) => {
  expect(make).toThrow(`"${option}" must be`)
  expect(make).not.toThrow('hunter2')
})

it.each([
  ['"headers" must be', () => remoteService('http://localhost', { headers: 'Bearer x' })],
  ['"init" must be', () => defineModule({ name: 'a', init: true })],
  ['"parent" must be', () => createPluginManager({ validate() {}, parent: {} })],
  [
    'Did you mean "action"?',
    () =>
      createApplication({
        config: {
          commands: { a: { controller: 'a', acton: 'b' } },
          controllers: { services: { a: {} } },
        },
      }),
  ],
])('only warns that %s', async (message, make) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  await make()
  expect(warn.mock.calls).toEqual([[expect.stringContaining(message)]])
})
