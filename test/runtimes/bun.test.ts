import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { NAVIGATION } from '../support/serve.ts'
import { echo } from './echo.ts'
import { useProject } from './project.ts'
import { ENV, startServer, useServer } from './server.ts'
import { replyOf, sharedChecks } from './shared.ts'

const bun = findRuntime('bun')
const project = useProject()
const server = useServer(project, [bun, 'bun.ts'])
const plain = useServer(project, [bun, 'bun.ts', 'false'])

sharedChecks({ project, server, plain, transport: 'events' })

test.each(['/replies/file', '/copied/file'])('%s keeps its length and ranges', async (path) => {
  const range = { headers: { range: 'bytes=2-9' } }
  expect(await replyOf(server, '/replies/file', range)).toMatchObject({ status: 206 })
  for (const init of [range, {}, { method: 'HEAD' }]) {
    expect(await replyOf(server, path, init)).toEqual(await replyOf(plain, path, init))
  }
})

test('a read of the body that is not awaited ends as it does without Lantern', async () => {
  for (const each of [plain, server]) {
    await each.raw('/late-read', { method: 'POST', body: 'abc' })
    expect((await each.raw('/late-read')).text).toBe('AbortError')
  }
})

test('a page from a file gets the toolbar', async () => {
  const { text } = await server.raw('/replies/page', { headers: NAVIGATION })
  expect(text).toMatch(/<h1>A file.*\/_lantern\/assets\/toolbar/s)
})

test('the app’s own websocket works', async () => {
  expect(await echo(server, 'hi')).toBe('echo hi')
})

test('an open live feed does not keep a stopped server’s process running', async () => {
  const own = await startServer(project, [bun, 'bun.ts'])
  const feed = await own.fetch('/_lantern/api/events')
  await own.raw('/stop')
  await feed.text()
  expect(await own.exited).toBe(0)
})

test('bun --hot doubles nothing, and ends the old live feed', async () => {
  const entry = join(project.folder, 'hot.ts')
  const source = readFileSync(join(project.folder, 'bun.ts'), 'utf8')
  writeFileSync(entry, source)
  const own = await startServer(project, [bun, '--hot', 'hot.ts'])
  for (const round of ['one', 'two']) {
    const feed = await own.fetch('/_lantern/api/events')
    writeFileSync(
      entry,
      source.replace("'/stop'", `'/round', (c) => c.text('${round}')).get('/stop'`),
    )
    await expect.poll(async () => (await own.raw('/round')).text).toBe(round)
    await feed.text()
  }
  const { collectors, errors } = await own.profile(`/call?url=${plain.url}/`)
  expect([collectors.http.count, errors]).toEqual([1, []])
  const { id, collectors: second } = await own.profile('/albums/1')
  expect(second.logs.lines).toMatchObject([{ site: project.site('app.ts', 'log') }])
  const { profiles } = await (await own.fetch('/_lantern/api/profiles')).json()
  expect(profiles.filter((each) => each.id === id)).toHaveLength(1)
})

test('hono-lantern/testing works under bun test', async () => {
  const options = { cwd: project.folder, env: ENV }
  const { stderr } = await promisify(execFile)(bun, ['test', './under-bun-test.ts'], options)
  expect(stderr).toContain('1 pass')
})

test('a copied request is refused unless the server listens only on loopback', async () => {
  const options = { cwd: project.folder, env: ENV }
  const { stdout } = await promisify(execFile)(bun, ['copied-request.ts'], options)
  expect(stdout.match(/.* gives \d+/g)).toEqual([
    ':: gives 404',
    '0.0.0.0 gives 404',
    '127.0.0.1 gives 200',
  ])
})
