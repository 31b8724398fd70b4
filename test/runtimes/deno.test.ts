import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { findRuntime } from '../../scripts/runtimes.js'
import { NAVIGATION } from '../support/serve.ts'
import { echo } from './echo.ts'
import { useProject } from './project.ts'
import { startServer, useServer } from './server.ts'
import { sharedChecks } from './shared.ts'

const deno = [findRuntime('deno'), 'run']
const project = useProject()
const server = useServer(project, [...deno, '-A', 'deno.ts'])
const plain = useServer(project, [...deno, '-A', 'deno.ts', 'false'])

sharedChecks({ project, server, plain, sized: ['blob'] })

test('the app’s own websocket works', async () => {
  expect(await echo(server, 'hi')).toBe('echo hi')
  expect(server.output()).not.toContain('failed, and the app carried on')
})

test('reading a request’s body makes Deno print nothing', async () => {
  const own = await startServer(project, [...deno, '-A', 'deno.ts'])
  const headers = { 'content-type': 'application/json' }
  const response = await own.fetch('/albums', { method: 'POST', headers, body: '{"title":"Red"}' })
  expect(await response.text()).toBe('{"title":"Red"}')
  expect(JSON.stringify((await own.profileOf(response)).collectors.request.body)).toContain('Red')
  await own.raw('/stop')
  await own.exited
  expect(own.output()).not.toContain('request.signal')
})

test('an open live feed does not keep a stopped server’s process running', async () => {
  const own = await startServer(project, [...deno, '-A', 'deno.ts'])
  await once(new WebSocket(`ws://127.0.0.1:${own.port}/_lantern/ws`), 'open')
  await own.raw('/stop')
  expect(await own.exited).toBe(0)
})

test('with only --allow-net it asks for nothing else, and says what it lacks', async () => {
  // Deno lists there each permission that is used, and would prompt for any that is not granted.
  const audit = join(project.folder, 'audit.jsonl')
  const env = { DENO_AUDIT_PERMISSIONS: audit }
  const own = await startServer(project, [...deno, '--allow-net', 'deno.ts'], env)
  expect((await own.raw('/', { headers: NAVIGATION })).text).toContain('/_lantern/assets/')
  for (const path of ['assets/toolbar', 'api/settings']) {
    expect((await own.raw(`/_lantern/${path}`)).status).toBe(200)
  }
  for (const path of ['/broken', `/call?url=${plain.url}/`]) {
    expect((await own.profile(path)).errors).toEqual([])
  }
  const { logs } = (await own.profile('/albums/1')).collectors
  expect(logs.lines).toMatchObject([{ site: project.site('app.ts', 'log') }])
  expect(own.output().match(/.*--allow-.*/g)).toEqual([
    expect.stringMatching(/--allow-read.*--allow-write.*--allow-env/),
  ])
  const used = readFileSync(audit, 'utf8').trim().split('\n')
  expect(used.filter((line) => JSON.parse(line).permission !== 'net')).toEqual([])
})

test('NODE_ENV=production turns it off', async () => {
  const command = [...deno, '--allow-net', '--allow-env=NODE_ENV', 'deno.ts']
  const own = await startServer(project, command, { NODE_ENV: 'production' })
  expect((await own.raw('/_lantern')).status).toBe(404)
  expect(own.output()).not.toContain('[lantern]')
})
