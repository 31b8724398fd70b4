import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { build } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../support/scratch.ts'
import { writeApp } from '../db/app-process.ts'

const fixture = (name) => join(import.meta.dirname, 'fixtures', name)

async function run(name, ...args) {
  // Lantern is bundled once for this file, so that no child has to compile it.
  const LANTERN = join(await writeApp({}), 'node_modules/hono-lantern/index.js')
  const child = spawn(process.execPath, [fixture(name), ...args], {
    env: { ...process.env, LANTERN },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: 50_000,
  })
  const [[code], stdout, stderr, report] = await Promise.all([
    once(child, 'exit'),
    ...child.stdio.slice(1).map((stream) => text(stream)),
  ])
  expect(code, stderr).toBe(0)
  const { errors = [], ...rest } = JSON.parse(report || '{}')
  expect(errors).toEqual([])
  const output = [stdout, stderr].map((all) => all.replace(/^\[lantern\].*\n/gm, ''))
  return { output, notices: stderr.match(/^\[lantern\] Lines from.*/gm) ?? [], ...rest }
}

/** pino writes on another thread, so the loggers' lines come in any order. */
const sortedLines = (streams) => streams.map((all) => all.split('\n').sort())

test.each(['app.mjs', 'app.cjs'])('%s: loggers made before and after lantern()', async (app) => {
  const without = await run(app, 'off')
  expect(without.output[0]).toContain('from winston')
  const file = fixture('log-lines.cjs')
  const values = [{ shop: 1, id: 7 }]
  const pino = { level: 'warn', message: 'from pino', values, site: { file, line: 6 } }
  const winston = { level: 'error', message: 'from winston', values, site: { file, line: 7 } }
  for (const order of ['before', 'after']) {
    const { output, notices, logs } = await run(app, order)
    expect(logs.lines).toMatchObject([pino, pino, pino, winston])
    expect([sortedLines(output), notices]).toEqual([sortedLines(without.output), []])
  }
})

function expectNotice({ notices, logs, entries }, name) {
  expect(logs).toMatchObject({ count: 0, unread: [{ name }] })
  expect(notices).toEqual([
    `[lantern] Lines from ${name} are not listed in the logs panel. ${logs.unread[0].advice}`,
  ])
  expect(entries.find((entry) => entry.name === 'logs').value).toBe('not read')
}

function expectLine({ notices, logs }) {
  expect([notices, logs.unread, logs.count]).toEqual([[], undefined, 1])
  expect(JSON.stringify(logs.lines)).toContain('sold')
}

describe('a logger that cannot be read', () => {
  test.each(['bunyan', 'log4js', 'consola', 'tslog', 'LogTape', 'a copy of console'])(
    '%s is named once, and the advice works',
    async (name) => {
      const [plain, advised] = await Promise.all([
        run('other-loggers.mjs', name),
        run('other-loggers.mjs', name, 'advised'),
      ])
      expectNotice(plain, name)
      expectLine(advised)
    },
  )

  async function runBundled(contents, minify = false) {
    const outfile = join(scratchFolder(), 'logger.cjs')
    const stdin = { contents: `module.exports = ${contents}`, resolveDir: import.meta.dirname }
    await build({ stdin, outfile, minify, bundle: true, platform: 'node', logLevel: 'silent' })
    return run('other-loggers.mjs', 'bundled', outfile)
  }

  test.each([
    [
      'winston',
      "(w => w.createLogger({ transports: new w.transports.Console() }))(require('winston'))",
      false,
    ],
    ['pino', "require('pino8')()", false],
    ['a JSON logger', "require('pino8')()", true],
  ])('a bundled one is named as %s', async (name, code, minify) => {
    expectNotice(await runBundled(code, minify), name)
  })

  test.each([
    ["require('pino10')()", true],
    ["require('pino10')({}, { write: (line) => console.log(line) })", false],
  ])('a bundled pino that publishes its lines is read: %s', async (code, minify) => {
    expectLine(await runBundled(code, minify))
  })

  test('one that logs nothing in a request is no alarm, and no other is loaded', async () => {
    const { notices, logs, loaded } = await run('other-loggers.mjs', 'idle')
    expect([notices, logs.unread]).toEqual([[], undefined])
    const loggers = loaded.join().match(/(?<=node_modules.)(pino|winston|log4js|bunyan)/g)
    expect([...new Set(loggers)]).toEqual(['bunyan'])
  })
})
