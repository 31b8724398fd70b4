import { readFileSync } from 'node:fs'
import { hostname } from 'node:os'
import fc from 'fast-check'
import { pinoLogger } from 'hono-pino'
import pino914 from 'pino'
import pino8 from 'pino8'
import pino10 from 'pino10'
import pino97 from 'pino97'
import { describe, expect, test } from 'vitest'
import { parseExactly } from '../../../collectors/logs/exact-json.ts'
import { serveApp } from '../../support/serve.ts'
import { entryOf, linesOf, loggingApp, profileOf } from './profile.ts'

const SOURCE = readFileSync(import.meta.filename, 'utf8').split('\n')
const contents = (lines) => lines.map(({ message, values }) => [message, ...values])
const written = []
const stream = { write: (line) => written.push(line) }

describe.each([pino8, pino97, pino914, pino10].map((it) => [it.version, it]))(
  'pino %s',
  (_, pino) => {
    const early = pino({ redact: ['card.number'], customLevels: { audit: 35 } }, stream)

    test('a logger from before Lantern, its children, its levels and its redaction', async () => {
      const profile = await profileOf(() => {
        early.debug('disabled')
        early.child({ shop: 1 }).info({ card: { number: '4242' }, token: 'canary' }, 'paid %d', 5)
        early.audit('seen')
        early.fatal(new Error('down'))
      })
      const { lines } = profile.collectors.logs
      expect(lines).toMatchObject([
        {
          level: 'info',
          message: 'paid 5',
          values: [{ shop: 1, card: { number: '[Redacted]' }, token: '[masked]' }],
        },
        { level: 'info', via: 'pino.audit', message: 'seen', values: [] },
        {
          level: 'error',
          via: 'pino.fatal',
          message: 'down',
          values: [{ err: { type: 'Error' } }],
        },
      ])
      expect(SOURCE[lines[0].site.line - 1]).toContain('early.child(')
      expect(written.at(-3)).toContain('"token":"canary"')
      expect(entryOf(profile).status).toBe('error')
    })

    test('values are as logged, also under the names that pino uses', async () => {
      const own = { level: 'gold', pid: 1, hostname: hostname(), msg: 'field' }
      const lines = await linesOf(() => {
        early.info({ id: 9007199254740993n, time: 'noon' })
        early.info(own, 'text')
        early.child({ time: 'dusk', hostname: 'db' }).info(42)
        early.info({ msg: 'alone' })
      })
      expect(contents(lines)).toEqual([
        ['', { id: { $type: 'BigInt', value: '9007199254740993' }, time: 'noon' }],
        ['text', own],
        ['42', { time: 'dusk', hostname: 'db' }],
        ['alone'],
      ])
    })

    test('other formats', async () => {
      const formatters = { level: (severity) => ({ severity }) }
      const lines = await linesOf(() => {
        pino({ messageKey: 'text', formatters }, stream).warn({ msg: 1 }, 'renamed')
        pino({ timestamp: () => ',oops', base: null }, stream).info('odd time')
        pino({ nestedKey: 'data', crlf: true }, stream).info({ a: 1 }, 'nested')
      })
      expect(contents(lines)).toEqual([
        ['renamed', { msg: 1 }],
        ['odd time'],
        ['nested', { data: { a: 1 } }],
      ])
    })

    test("a line that goes on to console is listed once, beside a serializer's own", async () => {
      const serializers = { id: () => console.log('serialising') }
      const logger = pino({ serializers }, { write: (line) => console.log(line) })
      const lines = await linesOf(() => [logger.info('one'), logger.info({ id: 1 }, 'two')])
      expect(lines.map(({ message }) => message)).toEqual(['one', 'serialising', 'two'])
    })

    test('hono-pino', async () => {
      const app = loggingApp().use(pinoLogger({ pino: pino({}, stream) }))
      app.get('/', (c) => {
        c.var.logger.assign({ user: 7 }).warn('low stock')
        return c.text('ok')
      })
      const { lines } = (await (await serveApp(app)).profile('/')).collectors.logs
      expect(lines).toMatchObject([
        { level: 'warn', message: 'low stock', values: [{ user: 7, req: { url: '/' } }] },
        { level: 'info', message: 'Request completed', values: [{ res: { status: 200 } }] },
      ])
      expect(SOURCE[lines[0].site.line - 1]).toContain('c.var.logger')
      expect(lines[1].site).toBeUndefined()
    })
  },
)

test('a line that a streamWrite hook may redact is withheld', async () => {
  const hooks = { streamWrite: (line) => line.replace('canary', '') }
  const lines = await linesOf(() =>
    [pino97, pino10].map((pino) => pino({ hooks }, stream).info('canary')),
  )
  expect(contents(lines)).toEqual(Array(2).fill([expect.stringContaining('streamWrite')]))
})

test('parsing keeps every digit of an integer, and all other JSON as it is', () => {
  const digits = fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n })
  fc.assert(
    fc.property(fc.json(), digits, (json, integer) => {
      const quoted = `"${integer}\\`
      const [other, text, number] = parseExactly(`[${json},${JSON.stringify(quoted)},${integer}]`)
      expect([other, text, `${number}`]).toEqual([JSON.parse(json), quoted, `${integer}`])
    }),
    { seed: 12, numRuns: 500 },
  )
})
