import { Hono } from 'hono'
import { compress } from 'hono/compress'
import { cors } from 'hono/cors'
import { etag } from 'hono/etag'
import { NONCE, secureHeaders } from 'hono/secure-headers'
import { expect, test } from 'vitest'
import { lanternApp, testLantern } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'

const newPage = useBrowser()
const status = (page) => page.locator('lantern-toolbar [data-entry="request"]').textContent()

test.each([
  ['<body><script>s="</body>"</script></BODY><!-- </body> -->', 's', '</body>'],
  ['<!doctype html><p>hi', 'document.querySelector("p").innerText', 'hi'],
  ['<body>żółć</body>', 'document.body.innerText.trim()', 'żółć'],
])('%s gets one working toolbar, with its content intact', async (html, expression, expected) => {
  const headers = { 'content-length': `${Buffer.byteLength(html)}` }
  const site = await serveApp(lanternApp().get('/', (c) => c.html(html, 200, headers)))
  const page = await newPage()
  await page.goto(site.url)
  await expect.poll(() => status(page)).toContain('200')
  expect(await page.locator('lantern-toolbar').count()).toBe(1)
  expect(await page.evaluate(expression)).toBe(expected)
  expect(page.problems).toEqual([])
})

test.each(['before', 'after'])(
  'with the common middleware %s Lantern the toolbar shows, after a 304 too',
  async (order) => {
    const policy = { contentSecurityPolicy: { defaultSrc: ["'self'"] } }
    const others = [compress(), etag(), cors(), secureHeaders(policy)]
    const app = new Hono().use(
      ...(order === 'before' ? [...others, testLantern()] : [testLantern(), ...others]),
    )
    const site = await serveApp(
      app.get('/', (c) => c.html(`<!doctype html><p>${'hi '.repeat(1000)}`)),
    )
    const page = await newPage()
    await page.goto(site.url)
    await expect.poll(() => status(page)).toContain('200')
    await page.reload()
    await expect.poll(() => status(page)).toContain('304')
    expect(page.problems).toEqual([])
  },
)

test('inside secureHeaders() with a nonce, the toolbar runs and an unmarked script does not', async () => {
  const policy = { contentSecurityPolicy: { scriptSrc: [NONCE, "'strict-dynamic'"] } }
  const app = new Hono().use(secureHeaders(policy), testLantern())
  const site = await serveApp(
    app.get('/', (c) => c.html('<!doctype html><script>ran = true</script>')),
  )
  const page = await newPage()
  await page.goto(site.url)
  await expect.poll(() => status(page)).toContain('200')
  expect(await page.evaluate('typeof ran')).toBe('undefined')
  expect(page.problems).toEqual([expect.stringContaining('inline script')])
})
