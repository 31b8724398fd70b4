import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { createApplication, defineModule } from 'hono-lantern/mvc'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parseJsonFile } from '../../src/mvc/config/json.ts'
import { mergeConfig } from '../../src/mvc/config/merge.ts'

const merge = (...configs) =>
  mergeConfig(configs.map((config, index) => ({ source: `${index}`, config })))

function folderWith(files) {
  const root = mkdtempSync(join(tmpdir(), 'lantern-config-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

describe('merging', () => {
  test('objects merge, lists append, all else replaces, and no source is changed', () => {
    const first = { a: { x: 1, y: 1 }, list: [1], on: { deep: 1 }, kept: 1, at: new Date(1) }
    const before = structuredClone(first)
    const second = { a: { y: 2 }, list: [2], on: false, kept: undefined, at: new Date(2) }
    expect(merge(first, second).config).toEqual({
      a: { x: 1, y: 2 },
      list: [1, 2],
      on: false,
      kept: 1,
      at: new Date(2),
    })
    expect(first).toEqual(before)
  })

  test.each([
    (it) => ({ lantern: { collectors: { cart: it } } }),
    (it) => ({ lantern: { store: it } }),
    (it) => ({ container: { services: { db: it } } }),
    (it) => ({ controllers: { services: { album: it } } }),
    (it) => ({ services: { mail: { service: it } } }),
  ])('%s is replaced whole, and stays the same object', (wrap) => {
    const later = { b: 2 }
    const { config, sources } = merge(wrap({ a: 1 }), wrap(later))
    expect(sources[0].path.reduce((holder, key) => holder[key], config)).toBe(later)
  })

  test('a value that replaces a branch knows whom it overrode', () => {
    expect(merge({ a: { x: 1 } }, { a: { y: 1 } }, { a: false }).sources).toEqual([
      { path: ['a'], source: '2', overrides: ['0', '1'] },
    ])
  })

  test('__proto__ and cycles do no harm', () => {
    const { config } = merge(
      JSON.parse('{"__proto__":{"x":1},"constructor":{"prototype":{"x":1}}}'),
    )
    expect([config.x, {}.x]).toEqual([undefined, undefined])
    const loop = { a: {} }
    loop.a.b = loop
    expect(() => merge(loop)).toThrow('"a.b" in 0 contains itself')
  })

  test('each value names the source that it came from', () => {
    const key = fc.constantFrom('a', 'b', 'c')
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(key, tie('value')),
      value: fc.oneof({ maxDepth: 3 }, fc.constant('@'), fc.array(fc.constant('@')), tie('tree')),
    }))
    const property = fc.property(fc.array(tree, { maxLength: 4 }), (trees) => {
      const signed = trees.map((it, at) => JSON.parse(JSON.stringify(it).replaceAll('@', at)))
      const { config, sources } = merge(...signed)
      const leaves = sources
        .map(({ path, source }) => [path.reduce((holder, step) => holder[step], config), source])
        .filter(([value]) => typeof value === 'string')
      expect(leaves.every(([value, source]) => value === source)).toBe(true)
      expect(leaves.length).toBe(JSON.stringify(config).match(/\d/g)?.length ?? 0)
    })
    fc.assert(property, { seed: 6 })
  })
})

describe('JSON files', () => {
  const text = '{\r\n  "name": "Żółć 🎵"\r\n}\r\n'
  const utf16 = (content) => Buffer.from(content, 'utf16le')

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', utf16(`\uFEFF${text}`)],
    ['UTF-16 with no mark', utf16(text)],
    ['big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
    ['big-endian UTF-16 with no mark', utf16(text).swap16()],
  ])('loads %s', (_name, bytes) => {
    expect(parseJsonFile(bytes, 'a.json')).toEqual({ name: 'Żółć 🎵' })
  })

  test.each([
    ['{\r\n  "a": 1,\r\n}', 'a.json:3:1: Invalid JSON: remove the comma'],
    ['{\n  "a": [1,]\n}', 'a.json:2:11: Invalid JSON: remove the comma'],
    ['{\n  // note\n}', 'a.json:2:3: Invalid JSON: comments'],
    ['{ "password": hunter2 }', /^a.json:1:15: Invalid JSON: unexpected 'h'.$/],
    ['{ “a”: 1 }', 'a.json:1:3: Invalid JSON: use straight double quotes'],
    ['{ "a": 1', 'a.json:1:9: Invalid JSON: the file ends too early'],
    ['\n', 'a.json:1:1: The file is empty'],
    [Buffer.from('{\n"é": 1}', 'latin1'), 'a.json:2:2: The file is not valid UTF-8'],
  ])('says where %j is broken', (content, message) => {
    expect(() => parseJsonFile(Buffer.from(content), 'a.json')).toThrow(message)
  })

  test('finds a stray character wherever it is', () => {
    const property = fc.property(fc.json(), fc.nat(), (json, seed) => {
      const at = seed % (json.length + 1)
      const broken = Buffer.from(`  ${json.slice(0, at)}\u0001${json.slice(at)}`)
      expect(() => parseJsonFile(broken, 'a')).toThrow(`a:1:${at + 3}: `)
    })
    fc.assert(property, { seed: 6, numRuns: 300 })
  })
})

describe('config files', () => {
  const order = (name) => JSON.stringify({ order: [name] })

  test('come after the modules and before the inline config, in the order of the patterns', async () => {
    const root = folderWith({
      'config/db.global.json': order('db.global'),
      'config/global.mjs': `export default ${order('global')}`,
      'config/local.ts': `export default ${order('local')} as object`,
      'config/a.local.cjs': `module.exports = ${order('a.local')}`,
      'config/local.json.dist': order('template'),
      'config/local.d.ts': '',
      'more/deep/er/x.json': order('deep'),
    })
    const { config } = await createApplication({
      root,
      modules: ['m1', 'm2'].map((name) => ({ name, config: { order: [name] } })),
      configFiles: [
        'config/{,*.}global.*',
        'config/{,*.}local.*',
        'no/*',
        `${root}/more/**/?.json`,
      ],
      config: { order: ['inline'] },
    })
    expect(config.order.join(' ')).toBe('m1 m2 global db.global local a.local deep inline')
  })

  test.each([
    [{}, 'local.json', 'There is no config file'],
    [{ 'local.yaml': '' }, 'local.*', 'local.yaml: A config file must be JSON, JS or TS.'],
    [{ 'a.json': '[]' }, '*', 'The configuration from a.json must be a plain object.'],
    [{ 'a.mjs': 'export const a = 1' }, '*', 'a.mjs: A config file must have a default export.'],
  ])('%j is refused clearly', async (files, pattern, message) => {
    const loading = createApplication({ root: folderWith(files), configFiles: [pattern] })
    await expect(loading).rejects.toThrow(message)
  })

  test("a broken script's error has its line, as Node itself loads it", () => {
    const root = folderWith({ 'a.mjs': '\nexport default { a: 1 b }', 'b.mjs': '\n\nnope()' })
    const script = `import { createApplication } from './src/mvc/index.ts'
      for (const file of ['a.mjs', 'b.mjs']) {
        await createApplication({ root: process.argv[1], configFiles: [file] })
          .catch(({ message }) => console.log(message))
      }`
    const flags = ['--import', 'tsx', '--input-type=module', '--eval', script, root]
    expect(`${execFileSync(process.execPath, flags)}`).toMatch(/^a\.mjs:2[\s\S]*\nb\.mjs:3:1: nope/)
  })
})

describe('modules', () => {
  test('start in order: init, listeners, onBootstrap, bootstrap', async () => {
    const log = []
    const moduleNamed = (name) =>
      defineModule({
        name,
        config: { listeners: ['audit'] },
        async init({ events }) {
          await null
          log.push(`init ${name}`)
          events.on('bootstrap', () => log.push(`bootstrap ${name}`))
        },
        onBootstrap: ({ container }) => log.push(`${container.get('config').word} ${name}`),
      })
    const audit = { attach: () => log.push('attach') }
    await createApplication({
      modules: ['a', 'b'].map(moduleNamed),
      config: { word: 'ready', container: { services: { audit } } },
    })
    expect(log.join()).toBe('init a,init b,attach,ready a,ready b,bootstrap a,bootstrap b')
  })

  test("the broker's services get the container, and can be turned off", async () => {
    class Greeter {
      constructor({ container }) {
        this.word = container.get('config').word
      }
      greet() {
        return this.word
      }
    }
    const services = { on: { name: 'hi', class: Greeter }, off: { name: 'off', class: Greeter } }
    const { broker, container } = await createApplication({
      modules: [{ name: 'a', config: { services } }],
      config: { word: 'hello', services: { off: false } },
    })
    expect(await broker.service('hi').greet()).toBe('hello')
    await expect(broker.service('off').greet()).rejects.toThrow('off')
    expect(container.get('broker')).toBe(broker)
  })

  test.each([
    [{ module: [] }, 'Did you mean "modules"?'],
    [{ modules: [function shop() {}] }, 'Did you mean to call shop()?'],
    [{ modules: [{}] }, 'A module needs a "name".'],
    [{ modules: [{ name: 'a' }, { name: 'a' }] }, 'listed twice'],
    [{ config: { listeners: ['config'] } }, 'needs attach(events)'],
    [{ config: { views: { a: 'text' } } }, 'The view "a" must be a function.'],
    [{ config: { commands: { a: {} } } }, 'needs a "controller"'],
    [{ config: { controllerPlugins: { services: { match() {} } } } }, 'has a "match" already'],
  ])('%j is refused at start-up', async (options, message) => {
    await expect(createApplication(options)).rejects.toThrow(message)
  })

  test('defineModule catches a setting outside "config"', () => {
    expect(() => defineModule({ name: 'a', routes: {} })).toThrow('Settings go under "config"')
  })
})

test('a later source can take back a part of a service or a route with false', async () => {
  const first = defineModule({
    name: 'first',
    config: {
      services: { mail: { name: 'mail', class: class {} } },
      controllers: { services: { page: { dispatch: ({ params }) => params('id') } } },
      routes: {
        page: {
          path: '/:id',
          methods: ['POST'],
          constraints: { id: '\\d+' },
          defaults: { controller: 'page' },
        },
      },
    },
  })
  const { app, broker } = await createApplication({
    modules: [first],
    config: {
      services: { mail: { class: false, service: { send: () => 'kept' } } },
      routes: { page: { methods: false, constraints: { id: false } } },
    },
  })
  expect(await broker.service('mail').send()).toBe('kept')
  expect(await (await app.request('/about')).text()).toBe('about')
})
