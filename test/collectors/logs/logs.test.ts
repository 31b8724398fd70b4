import fs, { readFileSync } from 'node:fs'
import Module from 'node:module'
import { format, promisify } from 'node:util'
import fc from 'fast-check'
import pino from 'pino'
import { describe, expect, test, vi } from 'vitest'
import { splitArguments } from '../../../collectors/logs/arguments.ts'
import { dump, logsCollector } from '../../../collectors/logs/index.ts'
import { gate, testLantern } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { entryOf, linesOf, loggingApp, profileOf } from './profile.ts'

const SOURCE = readFileSync(import.meta.filename, 'utf8').split('\n')

describe('console', () => {
  test('a line has its level, its call site, and its values as they were', async () => {
    const [line] = await linesOf(() => {
      const cart = { items: [1], password: 'canary' }
      console.info('%s has %d', 'Ann', 1, cart)
      cart.items.push(2)
    })
    expect(line).toMatchObject({
      level: 'info',
      via: 'console.info',
      message: 'Ann has 1',
      values: [{ items: [1], password: '[masked]' }],
    })
    expect(SOURCE[line.site.line - 1]).toContain('console.info(')
  })

  test('each method gives one line', async () => {
    const lines = await linesOf(() => {
      console.debug('a')
      console.table([{ a: 1 }])
      console.dir({ a: 1 }, { depth: 0 })
      console.trace('here')
      console.assert(false, 'untrue')
      console.assert(true, 'true')
      console.count('laps')
    })
    expect(
      lines.map(({ level, message, values }) => [level, message.split('\n')[0], values]),
    ).toEqual([
      ['debug', 'a', []],
      ['info', '', [[{ a: 1 }]]],
      ['info', '', [{ a: 1 }]],
      ['trace', 'Trace: here', []],
      ['warn', 'Assertion failed: untrue', []],
      ['info', 'laps: 1', []],
    ])
    expect(lines.map(({ site }) => site.file)).toEqual(lines.map(() => import.meta.filename))
  })

  test.each([
    ['log', 'ok'],
    ['warn', 'warn'],
    ['error', 'error'],
  ])('console.%s makes the entry %s', async (method, status) => {
    expect(entryOf(await profileOf(() => console[method]('x')))).toMatchObject({ value: 1, status })
  })

  test('a value that follows the name of a secret is masked', async () => {
    const lines = await linesOf(() => {
      console.log('password', 'canary')
      console.log('Signing in with token:', 'canary', 'at', 5)
      console.log('apiKey: %s, user: %s', 'canary', 'ann')
      console.log('Invalid token', 'from ann')
    })
    expect(lines.map((line) => line.message)).toEqual([
      'password [masked]',
      'Signing in with token: [masked] at 5',
      'apiKey: [masked], user: ann',
      'Invalid token from ann',
    ])
  })

  test("runs none of a value's code beyond what printing does", async () => {
    const asText = vi.fn(() => 'text')
    const getter = vi.fn()
    const value = Object.defineProperty({ toString: asText }, 'lazy', {
      get: getter,
      enumerable: true,
    })
    await linesOf(() => console.log('%s', value))
    expect([asText.mock.calls.length, getter.mock.calls.length]).toEqual([1, 0])
  })

  test('primitives are formatted as Node formats them', () => {
    const piece = fc.constantFrom(
      '%s',
      '%d',
      '%i',
      '%f',
      '%j',
      '%o',
      '%O',
      '%c',
      '%%',
      ' ',
      'a',
      '%x',
    )
    const template = fc.array(piece).map((pieces) => pieces.join(''))
    const primitive = fc.oneof(
      fc.string(),
      fc.double(),
      fc.boolean(),
      fc.constantFrom(null, undefined),
    )
    fc.assert(
      fc.property(
        fc.oneof(template, fc.integer()),
        fc.array(primitive, { maxLength: 4 }),
        (first, rest) => {
          expect(splitArguments([first, ...rest], (_label, value) => value).message).toBe(
            format(first, ...rest),
          )
        },
      ),
      { seed: 7, numRuns: 500 },
    )
  })

  test('is restored on close, and a kept wrapper records nothing twice', async () => {
    const original = console.log
    const first = testLantern({ collectors: { logs: logsCollector() } })
    const kept = console.log
    await first.close()
    expect([kept === original, console.log === original]).toEqual([false, true])
    expect(await linesOf(() => [kept('old'), console.log('new')])).toMatchObject([
      { message: 'new' },
    ])
  })
})

test('watching the output leaves fs.write and the streams as pino and promisify know them', async () => {
  const { write } = fs
  const middleware = testLantern({ collectors: { logs: logsCollector() } })
  expect(await promisify(fs.write)(1, '')).toEqual({ bytesWritten: 0, buffer: '' })
  expect(process.stdout.write).toBe(process.stdout.constructor.prototype.write)
  await middleware.close()
  expect(fs.write).toBe(write)
})

test('closing restores the module loader, which the db collector hooks too', async () => {
  const { load } = Module.prototype
  await testLantern().close()
  expect(Module.prototype.load).toBe(load)
})

test('dump returns its value, and shows it only in a profiled request', async () => {
  const value = new Map([['a', 1]])
  expect(dump(value)).toBe(value)
  const lines = await linesOf(() => {
    expect(dump(value, 'stock')).toBe(value)
    dump('canary', 'password')
    return [7].map(dump)
  })
  expect(lines).toMatchObject([
    { level: 'dump', message: 'stock', values: [{ $type: 'Map', size: 1 }] },
    { values: ['[masked]'] },
    { message: '', values: [7] },
  ])
  expect(SOURCE[lines[0].site.line - 1]).toContain("dump(value, 'stock')")
})

test('concurrent requests keep their own lines, also those after the response', async () => {
  const later = gate()
  const app = loggingApp({ callSites: false }).get('/:id', async (c) => {
    const id = c.req.param('id')
    await new Promise(setImmediate)
    console.log(id)
    later.opened.then(() => console.log(id, 'late'))
    return c.text('ok')
  })
  const site = await serveApp(app)
  const responses = await Promise.all([0, 1, 2, 3].map((id) => site.fetch(`/${id}`)))
  await site.profileOf(responses[3])
  later.open()
  for (const [id, response] of responses.entries()) {
    await expect
      .poll(async () =>
        (await site.profileOf(response)).collectors.logs.lines.map((it) => it.site ?? it.message),
      )
      .toEqual([`${id}`, `${id} late`])
  }
})

test('a flood of large lines keeps exact totals, and a late error', async () => {
  const logger = pino({}, { write() {} })
  const rows = Array.from({ length: 100 }, () => ({ text: 'x'.repeat(500) }))
  const { logs } = (
    await profileOf(() => {
      for (let line = 0; line < 600; line++) logger.info({ rows }, 'y'.repeat(20_000))
      logger.error('at last')
    })
  ).collectors
  expect(logs).toMatchObject({ count: 601, omitted: 100, levels: { info: 600, error: 1 } })
  expect([logs.lines.length, logs.lines.at(-1).message]).toEqual([501, 'at last'])
})
