import { readFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import winston from 'winston'
import { serveApp } from '../../support/serve.ts'
import { linesOf, loggingApp } from './profile.ts'

const { createLogger, format, transports, Transport } = winston
const SOURCE = readFileSync(import.meta.filename, 'utf8').split('\n')
const sink = (options?) => new Transport({ log: (_info, done) => done(), ...options })
const contents = (lines) => lines.map(({ level, message, values }) => [level, message, ...values])

test('each way to log gives its level, fields and line', async () => {
  const logger = createLogger({
    format: format.combine(format.timestamp(), format.splat(), format.colorize({ all: true })),
    transports: sink(),
  })
  const lines = await linesOf(() => {
    logger.info('paid %d', 5)
    logger.child({ shop: 1 }).warn('low', { id: 9007199254740993n, token: 'canary' })
    logger.log({ level: 'error', message: 'whole', code: 7 })
    logger.debug('disabled')
  })
  expect(contents(lines)).toEqual([
    ['info', 'paid 5'],
    [
      'warn',
      'low',
      { shop: 1, id: { $type: 'BigInt', value: '9007199254740993' }, token: '[masked]' },
    ],
    ['error', 'whole', { code: 7 }],
  ])
  expect(lines.map(({ site }) => /logger\.(\w+)/.exec(SOURCE[site.line - 1])[1])).toEqual([
    'info',
    'child',
    'log',
  ])
})

test('errors, objects, defaultMeta and a timestamp of its own', async () => {
  const logger = createLogger({ defaultMeta: { service: 'shop' }, transports: sink() })
  const lines = await linesOf(() => {
    logger.error(new RangeError('down'))
    logger.info({ cart: 1 })
    logger.info('due', { timestamp: 'noon' })
  })
  expect(contents(lines)).toMatchObject([
    ['error', 'down', { $type: 'Error', name: 'RangeError' }],
    ['info', '', { cart: 1 }, { service: 'shop' }],
    ['info', 'due', { service: 'shop', timestamp: 'noon' }],
  ])
})

test("the logger's format runs once, and what it redacts or drops is not shown", async () => {
  const redact = vi.fn((info) => !info.private && { ...info, card: 'hidden' })
  const logger = createLogger({ format: format(redact)(), transports: sink() })
  const lines = await linesOf(() => [
    logger.info('dropped', { private: true }),
    logger.info('paid', { card: '4242' }),
  ])
  expect(contents(lines)).toEqual([['info', 'paid', { card: 'hidden' }]])
  expect(redact).toHaveBeenCalledTimes(2)
})

test("syslog's and the app's own levels, a transport's level, and silence", async () => {
  const syslog = createLogger({ levels: winston.config.syslog.levels, transports: sink() })
  const levels = { panic: 0, error: 1, audit: 2, info: 3, noise: 4 }
  const own = createLogger({ levels, level: 'error', transports: sink({ level: 'audit' }) })
  const lines = await linesOf(() => {
    for (const level of ['crit', 'warning', 'notice']) syslog[level](level)
    for (const level of ['panic', 'audit', 'noise']) own[level](level)
    createLogger({ silent: true, transports: sink() }).error('silent')
    createLogger({ transports: sink({ silent: true }) }).error('silent')
  })
  expect(lines.map(({ level, via }) => `${level} ${via}`)).toEqual([
    'error winston.crit',
    'warn winston.warning',
    'info winston.notice',
    'error winston.panic',
    'info winston.audit',
  ])
})

test('a line that transports print through console is listed once', async () => {
  const lines = await linesOf(() => {
    const mine = sink({ log: (info, done) => done(console.log(info.message)) })
    createLogger({ transports: [new transports.Console({ forceConsole: true }), mine] }).info('one')
    console.log('two')
  })
  expect(lines.map(({ via }) => via)).toEqual(['winston.info', 'console.log'])
})

test('lines that wait behind a slow transport stay with their requests', async () => {
  const held = []
  let isHeld = true
  const log = (_info, done) => (isHeld ? held.push(done) : done())
  const logger = createLogger({ transports: sink({ log }) })
  const app = loggingApp().get('/:id', (c) => {
    for (let line = 0; line < 50; line++) logger.info(c.req.param('id'))
    return c.text('ok')
  })
  const site = await serveApp(app)
  const responses = { a: await site.fetch('/a'), b: await site.fetch('/b') }
  expect((await site.profileOf(responses.b)).collectors.logs.count).toBe(0)
  isHeld = false
  held[0]()
  for (const [id, response] of Object.entries(responses)) {
    const read = async () => (await site.profileOf(response)).collectors.logs.lines
    await expect
      .poll(read)
      .toMatchObject(Array(50).fill({ message: id, site: { file: import.meta.filename } }))
  }
})
