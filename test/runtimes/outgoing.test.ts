import { describe, expect, test, vi } from 'vitest'
import { findRuntime } from '../../scripts/runtimes.js'
import { curlCommand, requestOfCall } from '../../src/report/curl.ts'
import { TOKEN, useUpstream } from '../support/upstream.ts'
import { useProject } from './project.ts'
import { useServer } from './server.ts'

const upstream = useUpstream()
const project = useProject([
  ...['@hono/node-server', 'axios', 'ai', '@ai-sdk/openai', '@ai-sdk/anthropic', 'openai'],
  ...['@anthropic-ai/sdk', 'ai7', 'ai-sdk-openai4', 'openai7'],
])
const READS = 'text json arrayBuffer blob iterator reader pipeThrough pipeTo tee clone'.split(' ')
const CLIENTS = 'chat responses messages sdk-chat sdk-responses sdk-messages'.split(' ')
const NEWEST = ['newest-chat', 'newest-responses', 'newest-sdk-responses']

describe.each([
  ['Node', [process.execPath], Number.parseInt(process.versions.node, 10) >= 22],
  ['Bun', [findRuntime('bun')], true],
])('on %s', (runtime, command, hasNewest) => {
  const env = () => ({ UPSTREAM: upstream.url, ...(hasNewest && { NEWEST: '1' }) })
  const server = useServer(project, [...command, 'outgoing.mjs'], env)
  const post = (path, body) => server.fetch(path, { method: 'POST', body: JSON.stringify(body) })
  const siteOf = (name) => project.site('outgoing-models.mjs', name)

  async function work(name, input = {}) {
    const response = await post(`/work/${name}`, input)
    const result = await response.json()
    const profile = await server.profileOf(response)
    expect(profile.errors).toEqual([])
    return { result, profile, calls: profile.collectors.http.calls }
  }

  async function ask(client, prompt, options = {}) {
    const response = await post(`/model/${client}`, { prompt, ...options })
    const text = await response.text()
    const profile = await server.profileOf(response)
    expect(profile.errors).toEqual([])
    return { text, profile, ...profile.collectors.ai }
  }

  test.each(READS)('a response that is read by %s is recorded, and is unchanged', async (read) => {
    for (const path of ['/empty', '/cut', '/hop']) {
      const { result, calls } = await work('observe', { path, read })
      const native = await work('observe', { path, read, native: true })
      // When a connection is cut, the runtime's own wording depends on timing.
      const comparable = (seen) => (path === '/cut' ? /Error/.test(seen[6] ?? seen) : seen)
      expect(comparable(result)).toEqual(comparable(native.result))
      if (path !== '/hop') continue
      const whole = { contentType: 'text/plain', size: 6, text: 'héllo', truncated: false }
      expect([calls.at(-1).requestBody, calls.at(-1).responseBody]).toEqual([null, whole])
    }
  })

  test('each kind of body that fetch sends is shown masked, or is said to be unseen', async () => {
    const { result, calls, profile } = await work('send')
    const bodies = calls.map(({ requestBody }) => requestBody)
    const stream = runtime === 'Node' ? { text: 'stream' } : { text: null, gap: 'unseen' }
    expect(bodies).toMatchObject([
      { text: '{"password":"[masked]","a":1}', truncated: false },
      { text: 'a=1', contentType: expect.stringContaining('urlencoded') },
      { text: 'bytes' },
      { text: 'blob' },
      { text: expect.stringMatching(/\[masked\].*a\.png.*\[file\]/s), truncated: true },
      { text: '[1]' },
      stream,
    ])
    expect(bodies.slice(0, 6).map(({ size }) => size)).toEqual(result.slice(0, 6))
    expect(JSON.stringify(profile)).not.toContain('canary')
  })

  test.each([
    ['fetch', 'gzip'],
    ['fetch', 'br'],
    ['axios', 'gzip'],
    ['axios', 'deflate'],
  ])(
    'a token that %s gets in %s, past the preview, is masked everywhere',
    async (client, coding) => {
      const { result, calls, profile } = await work('token', { client, coding })
      expect(result).toBe(`Got ${TOKEN}`)
      expect(calls[0].responseBody).toMatchObject({ decodedSize: 20_046, truncated: true })
      expect(calls[0].responseBody.text).toMatch(/^\{"id":"x{16000,16400}$/)
      expect(calls[1].url).toBe(`${upstream.url}/echo/[masked]`)
      expect(JSON.stringify(profile)).not.toContain(TOKEN)
    },
  )

  test('axios shows what it sent and got', async () => {
    const { result, calls } = await work('axios')
    const body = { size: 15, text: '{"name":"Åse"}', truncated: false }
    expect(result).toEqual({ name: 'Åse' })
    expect(calls).toMatchObject([{ client: 'http', requestBody: body, responseBody: body }])
  })

  test('a large body is capped, and is never read for the app', async () => {
    const [read] = (await work('large')).calls
    expect(read.responseBody).toMatchObject({
      size: 3e6,
      text: 'x'.repeat(16_384),
      truncated: true,
    })
    const { result, calls } = await work('unread')
    expect(result).toBe(false)
    expect(calls[0].responseBody).toMatchObject({
      size: 3e6,
      gap: expect.stringMatching(/^un[rf]/),
    })
    const cancelled = await work('cancel')
    expect(cancelled.result).toBe('part')
    expect(cancelled.calls[0].responseBody).toMatchObject({ text: 'part', gap: 'unfinished' })
  })

  test('a body that fails has failed its call, and one that is cancelled has not', async () => {
    const cut = await work('cut')
    const failed = { status: 200, error: expect.any(String), responseBody: { gap: 'unfinished' } }
    expect(cut.calls).toMatchObject([failed])
    expect(cut.profile.collectors.http.failed).toBe(1)
    const [late] = (await work('timeout')).calls
    expect(late).toMatchObject({ ...failed, aborted: true })
    expect(late.durationMs).toBeGreaterThan(late.headersMs)
    expect(late).not.toHaveProperty('untilHeaders')
    expect((await work('cancel')).calls).toMatchObject([{ aborted: true, error: null }])
    expect((await work('unread')).calls[0].untilHeaders).toBe(runtime === 'Bun' || undefined)
  })

  test('calls that stop because the client left are aborted, and have not failed', async () => {
    const controller = new AbortController()
    const response = await server.fetch('/leave', { signal: controller.signal })
    await response.body.getReader().read()
    controller.abort()
    const aborted = { aborted: true, error: null }
    await vi.waitFor(async () => {
      const { collectors, findings = [] } = await server.profileOf(response)
      expect(collectors.http).toMatchObject({ failed: 0, calls: [aborted, aborted] })
      expect(collectors.ai).toMatchObject({ failed: 0, calls: [aborted] })
      expect(findings.filter(({ level }) => level === 'error')).toEqual([])
    }, 10_000)
    upstream.release()
  })

  test('cURL follows the redirects that have no rows', async () => {
    const { calls } = await work('observe', { path: '/hop', read: 'text' })
    expect(curlCommand(requestOfCall(calls[0])).includes(' -L')).toBe(calls.length === 1)
  })

  test('a call through hono/proxy has its line if it is awaited', async () => {
    const { calls } = await work('proxy')
    expect(calls).toMatchObject([{ status: 200, site: project.site('outgoing.mjs', 'proxy') }])
  })

  test('the code of a token exchange is masked in JSON, and no other code is', async () => {
    for (const fields of [
      { code: 'canary-code', grant_type: 'authorization_code' },
      { client_id: 'app', client_secret: 'hush-1234', code: 'canary-code' },
      { grantType: 'device', deviceCode: 'canary-code' },
    ])
      expect(JSON.stringify((await work('exchange', fields)).profile)).not.toContain('canary')
    const { calls } = await work('exchange', { code: 'US-CA', state: 'California' })
    expect(calls[0].requestBody.text).toContain('US-CA')
  })

  describe.each([...CLIENTS, ...(hasNewest ? NEWEST : [])])('%s', (client) => {
    const isSdk = client.includes('sdk')

    test('20 requests at once, streamed or not, each have their own call and line', async () => {
      const check = async (_, who) => {
        const stream = who % 2 === 0
        const { calls, profile, ...totals } = await ask(client, `do:greet ${who}`, { stream })
        const tokens = { inputTokens: 100 + who, outputTokens: 7 }
        const site = siteOf(isSdk ? (stream ? 'stream' : 'generate') : client.split('-').at(-1))
        const messages = [{ role: 'user', content: `do:greet ${who}` }]
        expect(calls).toMatchObject([
          { model: 'mock-1', messages, output: `Hello wörld ${who}`, ...tokens, site },
        ])
        expect(calls[0]).toMatchObject({ streamed: stream, error: null, pending: false })
        expect(calls[0].firstTokenMs <= calls[0].durationMs).toBe(stream)
        expect(totals).toMatchObject({ count: 1, failed: 0, uncounted: 0, ...tokens })
        expect(profile.collectors.http.calls).toMatchObject([{ site }])
        expect(profile.collectors.time.spans).toMatchObject([
          { name: 'AI mock-1', category: 'http' },
        ])
        expect(JSON.stringify(profile)).not.toContain('canary')
      }
      await Promise.all(Array.from({ length: 20 }, check))
    })

    test.each([true, false])('tools, long texts and errors, with stream: %s', async (stream) => {
      const { calls } = await ask(client, 'do:tool 1', { stream })
      const toolCalls = [{ id: 'call_1', name: 'weather', input: { city: 'Oslo' } }]
      expect(calls[0]).toMatchObject({ output: '', toolCalls })
      if (isSdk) {
        const result = { role: 'tool', content: 'sunny', toolCallId: 'call_1' }
        expect(calls[1].messages.at(-1)).toEqual(result)
        expect(calls[1]).toMatchObject({ tools: ['weather'], site: calls[0].site })
      }

      const [long] = (await ask(client, 'do:ramble 1', { stream, padding: 500_000 })).calls
      expect(long).toMatchObject({ inputTokens: 101, outputTokens: 7, truncated: true })
      expect(long.messages[0].content).toMatch(/^x+… \[\+\d+ characters\]$/)
      expect(long.output).toHaveLength(32_000)

      const refused = await ask(client, 'do:refuse 1', { stream })
      expect(refused.calls).toMatchObject([{ status: 400, error: 'No such model' }])
      expect(refused).not.toHaveProperty('inputTokens')
      expect(refused.profile.findings).toContainEqual(
        expect.objectContaining({ collector: 'ai', type: 'failed', detail: 'No such model' }),
      )
    })
  })

  test('an error inside a stream fails the call, and its tokens are unknown', async () => {
    const [call] = (await ask('messages', 'do:break 1', { stream: true })).calls
    expect(call).toMatchObject({ status: 200, error: 'Overloaded', output: 'Hello ' })
    expect(call).not.toHaveProperty('outputTokens')
  })

  test("Anthropic's stream helper is read", async () => {
    const { calls } = await ask('helper', 'do:greet 1')
    expect(calls).toMatchObject([{ output: 'Hello wörld 1', site: siteOf('helper') }])
  })

  test('a stream that the app leaves is aborted, and has not failed', async () => {
    const { calls, profile } = await ask('impatient', 'do:hold 1')
    expect(profile.collectors.http.failed).toBe(0)
    expect(calls).toMatchObject([{ aborted: true, error: null, pending: false }])
    upstream.release()
  })

  test.each([
    ['sdk-messages', 'stream', { inputTokens: 101, outputTokens: 7, uncounted: 0 }],
    ['proxy', 'proxy', { uncounted: 1 }],
  ])('a stream that %s forwards is not held back, and is read', async (client, line, totals) => {
    const body = { prompt: 'do:hold 1', stream: true, isForwarded: true }
    const response = await post(`/model/${client}`, body)
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
    for (let seen = ''; !seen.includes('Hello'); ) seen += (await reader.read()).value
    upstream.release()
    while (!(await reader.read()).done);
    const { calls, durationMs, ...rest } = (await server.profileOf(response)).collectors.ai
    expect(calls).toMatchObject([{ output: 'Hello wörld 1', pending: false, site: siteOf(line) }])
    expect(calls[0].firstTokenMs).toBeLessThan(durationMs)
    expect(rest).toEqual({ count: 1, failed: 0, omitted: 0, ...totals })
  })
})
