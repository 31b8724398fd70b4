import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { Client } from '@modelcontextprotocol/client'
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio'
import { build } from 'esbuild'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { findRuntime, QUIET } from '../../scripts/runtimes.js'
import { main } from '../../src/cli/main.ts'
import { packageFolder } from '../support/packages.ts'
import { scratchFolder } from '../support/scratch.ts'

const project = scratchFolder(afterAll)
const installed = join(project, 'node_modules/hono-lantern')
const bin = join(installed, 'bin.js')
const GOOD = readFileSync(join(import.meta.dirname, 'fixtures/albums.js'), 'utf8')
const BROKEN = GOOD.replace(/.*rows: artists.*\n/, '')
  .replace(
    /artists\.find.*/,
    "(await db.execute('SELECT * FROM artists WHERE id = ?', [artist])).rows[0]",
  )
  .replace("email: 'me@example.com', ", '')
const LOOP_LINE = BROKEN.split('\n').findIndex((line) => line.includes('WHERE id')) + 1

const NOT_RESTARTED = ' The app has not restarted since the last run.'
const BUN = findRuntime('bun')
const env = { ...process.env, ...QUIET }

let port = 0
let stop

/** Saves the app's code, and restarts it on the same port. */
async function restartWith(code) {
  await stop?.()
  writeFileSync(join(project, 'src/albums.js'), code)
  const child = spawn(process.execPath, ['src/albums.js', `${port}`], { cwd: project })
  const exited = once(child, 'close')
  stop = () => {
    child.kill()
    return exited
  }
  const errors = child.stderr.toArray()
  port = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => /^\d+$/.test(line) && resolve(line))
    exited.then(async () => reject(new Error(`The app stopped: ${await errors}`)))
  })
}

const runBin = (program, ...args) =>
  new Promise((resolve) => {
    execFile(program, [bin, ...args], { cwd: project, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })

beforeAll(async () => {
  await build({
    entryPoints: { index: 'src/index.ts', bin: 'src/cli/bin.ts' },
    outdir: installed,
    bundle: true,
    platform: 'node',
    format: 'esm',
    external: ['hono', 'ws', 'ioredis'],
    logLevel: 'error',
  })
  for (const folder of [project, installed]) {
    writeFileSync(join(folder, 'package.json'), '{ "type": "module", "main": "index.js" }')
  }
  mkdirSync(join(project, 'src'))
  await restartWith(GOOD)
  for (const path of ['/me', '/albums'])
    await (await fetch(`http://127.0.0.1:${port}${path}`)).text()
  const listed = async () => (await main(['list'], project)).stdout
  await vi.waitFor(async () => expect(await listed()).toMatch(/albums.*\n.*me/), 30_000)
})
afterAll(() => stop?.())

test('break a route, restart, see it reported on Node and Bun, fix it, see it clear', async () => {
  await restartWith(BROKEN)
  for (const program of [process.execPath, BUN]) {
    const { code, stdout, stderr } = await runBin(program, 'check')
    expect({ code, stderr }).toEqual({ code: 1, stderr: '' })
    expect(stdout.replace(/ \(`compare.*/g, '').split('\n')).toEqual([
      `- **Worse** GET /albums: 2 → 26 queries, new N+1 at src/albums.js:${LOOP_LINE}`,
      '- **Worse** GET /me: lost the field `email`',
      '',
      `Checked 2 requests: 2 worse.${program === BUN ? NOT_RESTARTED : ''}`,
      '',
    ])
  }
  await restartWith(GOOD)
  expect(await main(['check'], project)).toEqual({
    code: 0,
    stdout: 'Checked 2 requests: no change.',
  })
})

test('check does not deny a restart that some of its requests came before', async () => {
  await restartWith(GOOD)
  expect((await main(['request', '/me'], project)).code).toBe(0)
  expect((await main(['check'], project)).stdout).toBe(
    'Checked 2 requests: no change. 1 of them had already run since the app restarted.',
  )
})

test('check fails while the old code is serving, and waits for a restart that is under way', async () => {
  writeFileSync(join(project, 'src/albums.js'), 'const = ;')
  expect(await main(['check', '--wait', '0'], project)).toEqual({
    code: 1,
    stdout: expect.stringContaining('running old code:** src/albums.js was saved after it started'),
  })
  const checking = main(['check', '--wait', '60'], project)
  await restartWith(GOOD)
  expect(await checking).toEqual({ code: 0, stdout: 'Checked 2 requests: no change.' })
})

test('mcp says what to install, and then serves the official client', async () => {
  expect(await runBin(process.execPath, 'mcp')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('npm install -D @modelcontextprotocol/server'),
  })
  const peer = join(project, 'node_modules/@modelcontextprotocol')
  symlinkSync(join(packageFolder('@modelcontextprotocol/server'), '..'), peer, 'junction')

  for (const command of [process.execPath, BUN]) {
    const client = new Client({ name: 'test', version: '1.0.0' })
    onTestFinished(() => client.close())
    await client.connect(
      new StdioClientTransport({ command, args: [bin, 'mcp'], cwd: project, env }),
    )
    const call = async (name, input = {}) => {
      const { content, isError = false } = await client.callTool({ name, arguments: input })
      return { text: content[0].text, isError }
    }
    const { tools } = await client.listTools()
    expect(tools.map(({ name }) => name)).toEqual(['list', 'show', 'request', 'compare', 'check'])
    expect((await call('request', { path: '/albums' })).text).toContain('2 queries in')
    expect((await call('show', { id: 'last', collector: 'db' })).text).toContain('FROM artists')
    expect(await call('check')).toEqual({
      text: `Checked 2 requests: no change.${NOT_RESTARTED}`,
      isError: false,
    })
    expect(await call('show', { id: 'nope' })).toEqual({
      text: expect.stringContaining('There is no profile'),
      isError: true,
    })
    expect((await call('list', { dir: '..' })).isError).toBe(true)
  }
})
