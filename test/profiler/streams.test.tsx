/** @jsxImportSource hono/jsx */
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'
import { Suspense } from 'hono/jsx'
import { jsxRenderer } from 'hono/jsx-renderer'
import { streamSSE } from 'hono/streaming'
import { measure } from 'hono-lantern'
import { expect, test } from 'vitest'
import { gate, lanternApp, TAG } from '../support/app.ts'
import { NAVIGATION, serveApp } from '../support/serve.ts'

const bytes = (text) => new TextEncoder().encode(text)
const textReader = (response) => response.body.pipeThrough(new TextDecoderStream()).getReader()
const spanNames = ({ collectors }) => collectors.time.spans.map(({ name }) => name)

async function readUntil(reader, wanted) {
  let text = ''
  while (!text.includes(wanted)) {
    const { value, done } = await reader.read()
    if (done) throw new Error(`The body ended without ${wanted}: ${text}`)
    text += value
  }
  return text
}

test('a Suspense page sends its shell while the rest is held back', async () => {
  const { open, opened } = gate()
  const Slow = async () => {
    await measure('late work', () => opened)
    return <p>late</p>
  }
  const app = lanternApp().use(
    jsxRenderer(({ children }) => <body>{children}</body>, { stream: true }),
  )
  app.get('/', (c) =>
    c.render(
      <Suspense fallback="waiting">
        <Slow />
      </Suspense>,
    ),
  )
  const site = await serveApp(app)
  const response = await site.fetch('/', { headers: NAVIGATION })
  const reader = textReader(response)
  expect(await readUntil(reader, 'waiting')).not.toContain('<p>')
  const { profiles } = await (await site.fetch('/_lantern/api/profiles')).json()
  expect(profiles).toMatchObject([{ url: '/', pending: true, status: 200 }])
  open()
  expect(await readUntil(reader, TAG)).toContain('<p>late</p>')
  await reader.read()
  const profile = await site.profileOf(response)
  expect(spanNames(profile)).toContain('late work')
  expect(profile.collectors.time).toMatchObject({ streamed: true, aborted: false })
  expect(profile.collectors.time.headersMs).toBeLessThan(profile.durationMs)
})

test('a server-sent event arrives at once, and a disconnect reaches the app', async () => {
  const left = gate()
  const app = lanternApp().get('/', (c) =>
    streamSSE(c, async (events) => {
      events.onAbort(left.open)
      await events.writeSSE({ data: 'first' })
      await left.opened
    }),
  )
  const site = await serveApp(app)
  const response = await site.fetch('/')
  const reader = textReader(response)
  await readUntil(reader, 'data: first')
  await reader.cancel()
  await left.opened
  const { collectors } = await site.profileOf(response)
  expect(collectors.time.aborted).toBe(true)
  expect(collectors.request.response.body.text).toBe('data: first\n\n')
})

test.each(['text/plain', 'text/html'])(
  'a %s source is pulled on demand, in its request, until it is cancelled',
  async (type) => {
    const cancelled = gate()
    let pulls = 0
    const app = lanternApp().get('/', (c) => {
      const source = {
        // It never waits, so an eager reader would drain it before the client had the headers.
        async pull(controller) {
          await measure(`pull ${++pulls}`, async () => {})
          if (pulls < 100) controller.enqueue(new Uint8Array(1024 * 1024).fill(32))
        },
        cancel: cancelled.open,
      }
      return c.body(new ReadableStream(source, { highWaterMark: 0 }), 200, { 'content-type': type })
    })
    const site = await serveApp(app)
    const response = await site.fetch('/', { headers: NAVIGATION })
    await expect.poll(() => pulls).toBeGreaterThan(2)
    // Only the sockets' buffers can have been filled, since nobody reads.
    expect(pulls).toBeLessThan(40)
    await response.body.cancel()
    await cancelled.opened
    expect(spanNames(await site.profileOf(response))).toEqual(
      expect.arrayContaining(['pull 1', 'pull 3']),
    )
  },
)

test('a stream that fails still fails for the client', async () => {
  const { open, opened } = gate()
  const source = {
    start: (controller) => controller.enqueue(bytes('start')),
    pull: (controller) => opened.then(() => controller.error(new Error('disk gone'))),
  }
  const site = await serveApp(lanternApp().get('/', (c) => c.body(new ReadableStream(source))))
  const response = await site.fetch('/')
  open()
  await expect(response.text()).rejects.toThrow()
  expect((await site.profileOf(response)).collectors.time.aborted).toBe(true)
})

test('a request whose client leaves before the reply is still profiled', async () => {
  const [entered, released] = [gate(), gate()]
  const app = lanternApp().get('/', async (c) => {
    c.req.raw.signal.addEventListener('abort', released.open)
    entered.open()
    await released.opened
    return measure('after leaving', () => c.text('late'))
  })
  const site = await serveApp(app)
  const leaving = new AbortController()
  const request = site.fetch('/', { signal: leaving.signal })
  await entered.opened
  leaving.abort()
  await expect(request).rejects.toThrow()
  const [{ id }] = (await (await site.fetch('/_lantern/api/profiles')).json()).profiles
  const profile = await (await site.fetch(`/_lantern/api/profiles/${id}`)).json()
  expect(profile.collectors.time.aborted).toBe(true)
  expect(spanNames(profile)).toEqual(['after leaving'])
})

test("a handler that writes to Node's response itself is left alone", async () => {
  const app = lanternApp().get('/', (c) => {
    c.env.outgoing.writeHead(201).write('by ')
    setTimeout(() => c.env.outgoing.end('hand'), 10)
    return RESPONSE_ALREADY_SENT
  })
  const site = await serveApp(app)
  expect(await site.raw('/')).toMatchObject({ status: 201, text: 'by hand' })
  const list = async () => (await (await site.fetch('/_lantern/api/profiles')).json()).profiles
  await expect.poll(list).toMatchObject([{ status: 201, pending: false }])
})
