import { defineCollector, lantern } from 'hono-lantern'
import * as builtIn from 'hono-lantern/collectors'
import { expect, test } from 'vitest'
import { lanternApp, testLantern, watchWarnings } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const factories = { ...builtIn }
const cart = defineCollector({ name: 'cart', collect: () => ['tea', 'cup'] })
const user = defineCollector({ name: 'user', collect: () => 'ada' })
const quiet = defineCollector({ name: 'quiet', collect: () => 0, entry: () => null })

const profileWith = async (options) =>
  (await serveApp(lanternApp(options).get('/', (c) => c.text('hi')))).profile('/')
const names = (profile) => profile.entries.map(({ name }) => name)

test.each([
  [{ toolbr: false }, 'There is no option "toolbr". Did you mean "toolbar"?'],
  [{ toolbar: { autohide: true } }, '"toolbar.autohide". Did you mean "autoHide"?'],
  [{ allow: { host: [] } }, '"allow.host". Did you mean "hosts"?'],
  [{ enabled: 'true' }, `"enabled" must be true or false, not 'true'`],
  [{ path: 'debug' }, '"path" must be a path'],
  [{ path: '/' }, '"path" must be a path'],
  [{ publicPath: '//elsewhere/x' }, '"publicPath" must be a path'],
  [{ allow: { addresses: ['10.0.0.0/33'] } }, '"allow.addresses[0]" must be an IP address'],
  [{ allow: { hosts: ['https://shop.test'] } }, '"allow.hosts[0]" must be a host name'],
  [{ redact: 'iban' }, '"redact" must be a list'],
  [{ toolbar: { position: 'left' } }, `must be 'bottom' or 'top'`],
  [
    { toolbar: { entries: { tiem: true } } },
    '"toolbar.entries.tiem" has no collector. Did you mean "time"?',
  ],
  [
    { collectors: { basket: cart } },
    '"collectors.basket.name" must be "basket", the same as its key',
  ],
  [{ collectors: { cart: true } }, '"collectors.cart" must be a collector, or false'],
  [{ collectors: { cart: { name: 'cart' } } }, '"collectors.cart.collect" must be a function'],
  [{ collectors: { cart: { ...cart, entyr() {} } } }, 'Did you mean "entry"?'],
  [{ collectors: { cart: { ...cart, on: { finsh() {} } } } }, 'Did you mean "finish"?'],
  [{ store: {} }, '"store" must be a store'],
  [{ editor: 'vscod' }, 'Did you mean "vscode"?'],
  [null, 'The options must be an object'],
])('%j is refused at start-up', (options, message) => {
  expect(() => lantern(options)).toThrow(message)
})

test.each([
  [{ collectors: { dbb: false } }, '"collectors.dbb" turns off no collector. Did you mean "db"?'],
  [
    { collectors: { cart }, toolbar: { entries: { crat: null } } },
    '"toolbar.entries.crat" turns off no collector. Did you mean "cart"?',
  ],
  [{ collectors: { cart: { ...cart, kinds: [] } } }, '"collectors.cart.kinds" is empty'],
  [{ allow: { hosts: ['.'] } }, '"." in "allow.hosts" matches no host'],
  [{ allow: { hosts: ['*..shop.test'] } }, 'matches no host'],
  [{ allow: { hosts: ['shop.test:80800'] } }, 'matches no host'],
  [{ config: {}, collectors: { config: factories.configCollector() } }, '"config" is not shown'],
])('%j can have no effect, and gets one warning', (options, message) => {
  const lines = watchWarnings()
  testLantern(options)
  testLantern(options)
  expect(lines()).toEqual([expect.stringContaining(message)])
})

test('options that have an effect get no warning', () => {
  const lines = watchWarnings()
  testLantern({
    allow: { hosts: ['.shop.test', 'Shop.test.', '*.shop.test:8080', '[::2]'] },
    collectors: { cart, db: false, user: undefined, time: factories.timeCollector({ slowMs: 0 }) },
    toolbar: { entries: { cart: false, db: false, user: false, time: null } },
  })
  expect(lines()).toEqual([])
})

test.each([
  ['timeCollector', { slowMS: 200 }, 'There is no option "slowMS". Did you mean "slowMs"?'],
  [
    'timeCollector',
    { slowMs: '200' },
    `"slowMs" must be a number from 0 up, or Infinity for never, not '200'.`,
  ],
  ['timeCollector', 200, 'must be an object, as in timeCollector({ slowMs }).'],
  ['logsCollector', { callSites: 'no', level: 1 }, `not 'no'. There is no option "level".`],
  ['cpuCollector', { maxMS: 5 }, 'Did you mean "maxMs"?'],
  ['dbCollector', true, 'must be an object'],
  ['memoryCollector', null, 'It takes no options.'],
])('%s(%j) gets one warning, and still makes a collector', (name, options, message) => {
  const lines = watchWarnings()
  expect(factories[name](options)).toHaveProperty('collect')
  expect(lines()).toEqual([expect.stringContaining(message)])
})

test.each(Object.keys(factories).filter((name) => name.endsWith('Collector')))(
  '%s checks its options',
  (name) => {
    const lines = watchWarnings()
    factories[name]()
    factories[name]({ nonsense: undefined })
    expect(lines()).toEqual([expect.stringContaining(`${name}(): There is no option "nonsense".`)])
  },
)

test('an added collector is shown without being listed, with a plain entry', async () => {
  const profile = await profileWith({ collectors: { cart, user } })
  expect(profile.collectors.cart).toEqual(['tea', 'cup'])
  expect(profile.entries.slice(-2)).toEqual([
    { name: 'cart', label: 'Cart', value: 2 },
    { name: 'user', label: 'User', value: 'ada' },
  ])
})

test('entries keep the default order, then the order written', async () => {
  const entries = { user: true, memory: true, cart: true, time: true }
  const profile = await profileWith({ collectors: { cart, user }, toolbar: { entries } })
  expect(names(profile)).toEqual(['request', 'time', 'memory', 'config', 'user', 'cart'])
})

test('removing a collector removes its data, and removing an entry only hides it', async () => {
  const profile = await profileWith({
    collectors: { memory: false, config: null, absent: false },
    toolbar: { entries: { time: false, gone: false, memory: true } },
  })
  expect(names(profile)).toEqual(['request'])
  expect(profile.collectors).toHaveProperty('time')
  expect(profile.collectors).not.toHaveProperty('memory')
})

test('a function replaces how an entry is drawn, and keeps its panel', async () => {
  const request = (data) => ({ label: 'Verb', value: data.method })
  const profile = await profileWith({ toolbar: { entries: { request } } })
  expect(profile.entries[0]).toEqual({
    name: 'request',
    label: 'Verb',
    value: 'GET',
    panel: { builtin: 'request' },
  })
})

test('autoHide decides whether an empty entry is there', async () => {
  expect(names(await profileWith({ collectors: { quiet } }))).not.toContain('quiet')
  const shown = await profileWith({ collectors: { quiet }, toolbar: { autoHide: false } })
  expect(shown.entries.at(-1)).toMatchObject({ name: 'quiet', empty: true })
})

test('match chooses the requests, and path moves the routes', async () => {
  const app = lanternApp({ path: '/debug/', match: (c) => c.req.path !== '/health' })
  const site = await serveApp(app.get('*', (c) => c.text('app')))
  expect((await site.fetch('/health')).headers.has('x-lantern-profile')).toBe(false)
  const replay = await site.fetch('/health', { headers: { 'x-lantern-replay': 'earlier' } })
  expect(await site.profileOf(replay, '/debug')).toMatchObject({ replayOf: 'earlier' })
  expect(await site.profileOf(await site.fetch('/debugger'), '/debug')).toMatchObject({
    url: '/debugger',
  })
  expect(await (await site.fetch('/_lantern/api/profiles')).text()).toBe('app')
})
