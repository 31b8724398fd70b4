import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { defineCollector } from 'hono-lantern'
import { expect, test, vi } from 'vitest'
import { httpCollector } from '../../../collectors/http/index.ts'
import { curlCaveat, curlCommand, requestOfCall } from '../../../src/report/curl.ts'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'
import { useUpstream } from '../../support/upstream.ts'

const upstream = useUpstream()

async function profileOf(work, collectors = {}) {
  const app = lanternApp({ collectors }).get('/', async (c) => c.text(`${await work()}`))
  const profile = await (await serveApp(app)).profile('/')
  expect([profile.status, profile.errors]).toEqual([200, []])
  return profile
}

const post = async (path, body, headers = {}) =>
  (await fetch(upstream.url + path, { method: 'POST', headers, body: JSON.stringify(body) })).text()
const greeting = { role: 'user', content: 'do:greet 1' }
const chat = (messages = [greeting]) => post('/v1/chat/completions', { model: 'm', messages })

test('calls past the limit are counted, with their tokens', async () => {
  const { ai } = (await profileOf(() => Promise.all(Array.from({ length: 60 }, () => chat()))))
    .collectors
  expect(ai).toMatchObject({ count: 60, omitted: 10, inputTokens: 6060, outputTokens: 420 })
  expect(ai.calls).toHaveLength(50)
})

test('a long conversation keeps its first message and its latest, masked', async () => {
  const filler = Array(500).fill({ role: 'assistant', content: 'x'.repeat(1000) })
  const login = { name: 'login', arguments: '{"password":"canary-password"}' }
  const tool = { role: 'assistant', tool_calls: [{ id: '1', function: login }] }
  const profile = await profileOf(() =>
    chat([{ role: 'system', content: 'Use canary-password' }, ...filler, tool, greeting]),
  )
  const [{ messages, omittedMessages }] = profile.collectors.ai.calls
  expect([messages[0].content, messages.at(-1)]).toEqual(['Use [masked]', greeting])
  expect(messages.length + omittedMessages).toBe(503)
  expect(JSON.stringify(profile)).not.toContain('canary')
})

test('a call that only looks like a model’s is not one', async () => {
  const profile = await profileOf(async () => {
    await post('/echo/messages', { to: 'ann', messages: [{ text: 'Hi' }] })
    await post('/echo/embeddings', { model: 'm', input: 'Hi' })
  })
  expect(profile.collectors.ai.count).toBe(0)
  expect(profile.entries.map(({ name }) => name)).not.toContain('ai')
})

test('a call that is never sent still shows its prompt', async () => {
  const body = JSON.stringify({ model: 'm', messages: [greeting] })
  const init = { method: 'POST', body, signal: AbortSignal.abort() }
  const profile = await profileOf(() => fetch(`${upstream.url}/v1/messages`, init).catch(String))
  expect(profile.collectors.ai.calls).toMatchObject([
    { messages: [greeting], status: null, error: expect.stringContaining('aborted') },
  ])
})

test('a fetch that is a mock is read as the app reads it', async ({ onTestFinished }) => {
  const real = fetch
  const answer = { choices: [{ message: { content: 'Mocked' }, finish_reason: 'length' }] }
  vi.stubGlobal('fetch', async (url, init) =>
    url.startsWith(upstream.url) ? Response.json(answer) : real(url, init),
  )
  onTestFinished(() => void vi.unstubAllGlobals())
  const profile = await profileOf(chat)
  expect(profile.collectors.ai.calls).toMatchObject([{ output: 'Mocked', messages: [greeting] }])
  expect(profile.findings).toMatchObject([{ collector: 'ai', type: 'token-limit' }])
})

test('bodies: false records no body, and so no model call', async () => {
  const { http, ai } = (await profileOf(chat, { http: httpCollector({ bodies: false }) }))
    .collectors
  expect(Object.keys(http.calls[0]).filter((name) => name.endsWith('Body'))).toEqual([])
  expect(curlCaveat(requestOfCall(http.calls[0]))).toContain('body.bin')
  expect(ai.count).toBe(0)
})

test('a collector of the user’s named ai takes the place of ours', async () => {
  const ai = defineCollector({ name: 'ai', start: () => ['mine'], collect: (_c, state) => state })
  const { collectors } = await profileOf(
    () => {
      expect('AI_SDK_TELEMETRY_INTEGRATIONS' in globalThis).toBe(false)
      return chat()
    },
    { ai },
  )
  expect(collectors.ai).toEqual(['mine'])
  expect(collectors.http.calls[0].responseBody.text).toContain('Hello')
})

test('the cURL command of a call sends it again, with variables for its secrets', async () => {
  const body = { note: "it's $HOME", password: 'canary-password' }
  const headers = { authorization: 'Bearer canary-bearer', 'content-type': 'application/json' }
  const [call] = (await profileOf(() => post('/echo', body, headers))).collectors.http.calls
  const request = requestOfCall(call)
  expect(curlCaveat(request)).toBe(
    'Set LANTERN_AUTHORIZATION, LANTERN_PASSWORD in your shell first.',
  )
  const env = {
    PATH: process.env.PATH,
    LANTERN_AUTHORIZATION: 'a',
    LANTERN_PASSWORD: body.password,
  }
  const { stdout } = await promisify(execFile)('sh', ['-c', curlCommand(request)], { env })
  expect(JSON.parse(stdout)).toEqual(body)
})
