import { Hono } from 'hono'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { expect, test } from 'vitest'
import { lanternApp, TAG, testLantern, watchWarnings } from '../../support/app.ts'
import { NAVIGATION, serveApp } from '../../support/serve.ts'

const withNonce = (nonce) => TAG.replace('></script>', ` nonce="${nonce}"></script>`)

async function load(headers, page = '<p>hi') {
  const site = await serveApp(lanternApp().get('/', (c) => c.html(page, 200, headers)))
  return site.raw('/', { headers: NAVIGATION })
}

test.each([
  ["default-src 'self'", TAG],
  ["default-src 'none'; script-src 'self'; connect-src 'self'", TAG],
  ['img-src data:', TAG],
  ['script-src http://127.0.0.1:*', TAG],
  ["script-src 'nonce-a+/b=='", withNonce('a+/b==')],
  ["script-src 'nonce-abc' 'strict-dynamic'; style-src 'nonce-other'", withNonce('abc')],
  ["script-src 'none'; script-src-elem 'nonce-abc'", withNonce('abc')],
  ["script-src 'self' 'nonce-first', script-src 'nonce-second'", withNonce('second')],
])('under %s the tag can run, and the policy is as it was', async (policy, tag) => {
  const reply = await load({ 'content-security-policy': policy })
  expect(reply.text).toBe(`<p>hi${tag}`)
  expect(reply.headers['content-security-policy']).toBe(policy)
})

test.each([
  ["default-src 'none'", "neither 'self' nor a nonce"],
  ["script-src 'self' 'sha256-abc' 'strict-dynamic'", "'strict-dynamic' and no nonce"],
  ["default-src 'none'; script-src 'nonce-abc'", "connect-src lacks 'self'"],
  ['sandbox allow-scripts', 'sandbox'],
  [`script-src 'nonce-"><b>'`, "neither 'self' nor a nonce"],
])('under %s there is no tag, and a log line says why', async (policy, reason) => {
  const warnings = watchWarnings()
  expect((await load({ 'content-security-policy': policy })).text).toBe('<p>hi')
  expect(warnings()).toEqual([expect.stringContaining(reason)])
})

test('a report-only policy and a meta policy lend their nonces', async () => {
  const reported = await load({ 'content-security-policy-report-only': "script-src 'nonce-abc'" })
  expect(reported.text).toContain(withNonce('abc'))
  const meta =
    '<meta http-equiv="Content-Security-Policy" content="script-src &#39;nonce-def&#39;">'
  expect((await load({}, meta)).text).toBe(meta + withNonce('def'))
})

test('inside secureHeaders(), its nonce is found, and a policy that blocks us is reported', async () => {
  const warnings = watchWarnings()
  const app = new Hono()
    .on(
      'GET',
      ['/nonce', '/_lantern'],
      secureHeaders({ contentSecurityPolicy: { scriptSrc: [NONCE] } }),
    )
    .use('/none', secureHeaders({ contentSecurityPolicy: { scriptSrc: ["'none'"] } }))
    .use(testLantern())
  const site = await serveApp(app.get('*', (c) => c.html('<p>hi')))
  const reply = await site.raw('/nonce', { headers: NAVIGATION })
  expect(reply.text).toContain(
    withNonce(/nonce-([^']+)/.exec(reply.headers['content-security-policy'])[1]),
  )
  const own = await site.raw('/_lantern', { headers: NAVIGATION })
  expect(own.text).toContain(
    `nonce="${/nonce-([^']+)/.exec(own.headers['content-security-policy'])[1]}"`,
  )
  await site.raw('/none', { headers: NAVIGATION })
  await expect.poll(warnings).toEqual([expect.stringContaining('Content-Security-Policy')])
})
