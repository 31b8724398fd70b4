import { once } from 'node:events'
import { createServer } from 'node:http'
import { defineCollector, memoryStore } from 'hono-lantern'
import nodemailer from 'nodemailer'
import { expect, onTestFinished, test } from 'vitest'
import { createAuth } from '../runtimes/fixtures/auth-mail-auth.mjs'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const transport = nodemailer.createTransport({ jsonTransport: true })
const PAGE = '<!doctype html><html lang="en"><title>Shop</title><h1>Shop</h1>'
const PIXEL = 'data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7'
const STRICT = "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'"

/** A server that counts its connections, and lists what it is asked for. */
async function startRemote() {
  const remote = { url: '', paths: [], connections: 0 }
  const server = createServer((request, response) => {
    remote.paths.push(request.url)
    response.end()
  })
  server.on('connection', () => remote.connections++).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return Object.assign(remote, { url: `http://127.0.0.1:${server.address().port}` })
}

const mailThatLoads = (url) => `<html><head>
  <meta http-equiv="refresh" content="0;url=${url}/refresh"><base href="${url}/base/">
  ${['stylesheet', 'prefetch', 'preconnect', 'dns-prefetch', 'icon'].map((rel) => `<link rel="${rel}" href="${url}/${rel}">`).join('')}
  <link rel="preload" as="image" href="${url}/preload">
  <style>@import url(${url}/import); @font-face { font-family: f; src: url(${url}/font) }
    h1 { font-family: f; color: rgb(1, 2, 3); background: url(${url}/css) }</style>
  <script src="${url}/script"></script><script>top.ran = true</script>
  </head><body background="${url}/body" onload="top.ran = true">
  <h1>Welcome</h1><p style="color: rgb(4, 5, 6); background: url('${url}/inline')">Styled</p>
  <img alt="Logo" src="${url}/image" srcset="${url}/srcset 1x" onerror="top.ran = true"><img alt="" src="relative">
  <iframe src="${url}/frame"></iframe><object data="${url}/object"></object><embed src="${url}/embed">
  <video poster="${url}/poster" src="${url}/video"></video><svg><image href="${url}/svg"/></svg>
  <form action="${url}/form"><input type="image" src="${url}/input"></form>
  <a href="${url}/link" ping="${url}/ping" target="_top">Open</a></body></html>`

async function siteThatSends(bodies, policy?) {
  const app = lanternApp().get('/', async (c) => {
    for (const html of bodies) {
      await transport.sendMail({ to: 'ada@shop.test', subject: 'Welcome', html, text: 'Plain' })
    }
    return c.html(PAGE, 200, policy ? { 'content-security-policy': policy } : {})
  })
  return serveApp(app)
}

/** Asks the remote server from another page, by when any request of the preview has arrived. */
async function expectUntouched(remote, page) {
  expect([remote.paths, remote.connections]).toEqual([[], 0])
  const other = await page.context().newPage()
  await other.goto(`${remote.url}/control`)
  expect(remote.paths.filter((path) => path !== '/favicon.ico')).toEqual(['/control'])
}

test.each([
  ['a page with no policy', undefined, '/'],
  ['a page with a strict policy', STRICT, '/'],
  ['a page that asks for Trusted Types', `${STRICT}; require-trusted-types-for 'script'`, '/'],
  ['the full-page profiler', undefined, '/_lantern/'],
])('on %s, the preview keeps its styles, runs nothing and loads nothing', async (_, csp, path) => {
  const remote = await startRemote()
  const site = await siteThatSends([mailThatLoads(remote.url)], csp)
  if (path !== '/') await site.profile('/')
  const page = await newPage()
  await page.goto(site.url + path)
  const panel = await openPanel(page, 'mail')
  const frame = panel.frameLocator('iframe')
  const colour = (text) => frame.getByText(text).evaluate((it) => getComputedStyle(it).color)
  expect([await colour('Welcome'), await colour('Styled')]).toEqual([
    'rgb(1, 2, 3)',
    'rgb(4, 5, 6)',
  ])
  expect(await panel.locator('iframe').getAttribute('sandbox')).toBe('allow-same-origin')
  await frame.getByText('Logo').waitFor()
  // Before the click, for which Playwright adds listeners that the sandbox refuses to run.
  expect(page.problems).toEqual([])
  await frame.getByTitle(`${remote.url}/link`).click()
  await panel.getByRole('button', { name: 'Text' }).click()
  await panel.getByText('Plain').waitFor()
  expect(await page.evaluate(() => globalThis.ran)).toBeUndefined()
  await expectUntouched(remote, page)
})

test("the frame's own policy stops the addresses that are not taken out of the CSS", async () => {
  const remote = await startRemote()
  const { url } = remote
  const site = await siteThatSends([
    `<style>@font-face { font-family: f; src: \\75rl(${url}/font) } h1 { font-family: f; background: \\75rl(${url}/sheet) }</style>
    <h1>Welcome</h1><p style="background: image-set('${url}/set' 1x)">Styled</p><img alt="Dot" src="${PIXEL}">`,
  ])
  const page = await newPage()
  await page.goto(site.url)
  const frame = (await openPanel(page, 'mail')).frameLocator('iframe')
  await expect.poll(() => frame.getByAltText('Dot').evaluate((it) => it.naturalWidth)).toBe(1)
  for (const blocked of ['/sheet', '/set']) {
    await expect.poll(() => page.problems.join()).toContain(url + blocked)
  }
  await expectUntouched(remote, page)
  // The page itself is not held to the frame's policy.
  expect(await page.evaluate(async () => (await fetch('/')).status)).toBe(200)
})

test('the panels show the user, the session, and each of several mails', async () => {
  const auth = createAuth()
  const down = nodemailer.createTransport({ send: (_, done) => done(new Error('Mailbox full')) })
  const app = lanternApp().get('/', async (c) => {
    const body = { name: 'Ada', email: 'ada@shop.test', password: 'long enough' }
    const { headers } = await auth.api.signUpEmail({ body, returnHeaders: true })
    await transport.sendMail({ to: body.email, subject: 'Welcome', html: '<h1>Hello Ada</h1>' })
    await down.sendMail({ to: 'shop@shop.test', subject: 'New member' }).catch(() => {})
    await down.sendMail({ to: 'boss@shop.test', subject: 'New member' }).catch(() => {})
    return c.html(PAGE, 200, { 'set-cookie': headers.getSetCookie() })
  })
  const page = await newPage()
  await page.goto((await serveApp(app)).url)

  const user = await openPanel(page, 'auth')
  await user.getByText('Signed in as Ada').waitFor()
  await user.getByText('7 days').waitFor()
  expect(await axeViolations(page)).toEqual([])
  const session = await openPanel(page, 'session')
  await session.getByText('Read-only.').waitFor()
  expect(await session.getByRole('button', { name: 'Edit session' }).count()).toBe(0)
  const mail = await openPanel(page, 'mail')
  await mail.getByText('2 of 3 mails failed').waitFor()
  await mail.getByText('boss@shop.test: Mailbox full').waitFor()
  await mail.getByRole('button', { name: 'Details' }).first().click()
  await mail.frameLocator('iframe').getByText('Hello Ada').waitFor()
  expect(await axeViolations(page)).toEqual([])
  expect(page.problems).toEqual([])
})

test("what an app's own mail and auth collectors once stored still shows", async () => {
  const store = memoryStore()
  const own = (name) => defineCollector({ name, collect: () => [`old ${name}`], entry: () => null })
  const before = lanternApp({ store, collectors: { mail: own('mail'), auth: own('auth') } })
  await (await serveApp(before.get('/', (c) => c.text('ok')))).profile('/')
  const page = await newPage()
  await page.goto(`${(await serveApp(lanternApp({ store }))).url}/_lantern/`)
  for (const name of ['mail', 'auth']) {
    await (await openPanel(page, name)).getByText(`old ${name}`).waitFor()
  }
  expect(page.problems).toEqual([])
})
