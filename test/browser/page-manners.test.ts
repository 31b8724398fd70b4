import { readFileSync } from 'node:fs'
import { defineCollector, table } from 'hono-lantern'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'
import { button, listed, pageOf, serveShop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()
const counter = defineCollector({
  name: 'counter',
  collect: () => ({ count: 3 }),
  entry: () => ({
    label: 'Counter',
    value: 3,
    panel: { module: new URL('./fixtures/counter-panel.js', import.meta.url) },
  }),
})

test.each([
  "default-src 'none'; script-src 'nonce-abc123'; connect-src 'self'",
  "script-src 'nonce-abc123' 'strict-dynamic'; style-src 'nonce-abc123'",
  "default-src 'none'; script-src 'self'; connect-src 'self'",
  "default-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'",
])('works with no violation under %s', async (policy) => {
  const site = await serveShop({ collectors: { counter } }, (app) =>
    app.get('/strict', (c) =>
      c.html(pageOf('<script>window.ran = true</script>'), 200, {
        'content-security-policy': policy,
      }),
    ),
  )
  const page = await newPage()
  await page.addInitScript(() => {
    globalThis.violations = []
    addEventListener(
      'securitypolicyviolation',
      ({ blockedURI }) => globalThis.violations.push(blockedURI),
      true,
    )
  })
  await visit(page, `${site.url}/strict`)
  await page.locator('[data-connection="Live"]').waitFor()
  for (const name of ['request', 'memory', 'time']) await openPanel(page, name)
  expect((await page.locator('.lane i').first().boundingBox()).height).toBe(12)
  expect(await (await openPanel(page, 'counter')).textContent()).toContain('Count3')
  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Export as JSON').click(),
  ])
  expect(await saved.failure()).toBeNull()
  await button(page, 'Replay').click()
  await page.locator('[data-headline]').waitFor()
  // The one violation is the page's own script, which stays blocked.
  expect(await page.evaluate(() => [globalThis.violations, globalThis.ran])).toEqual([
    ['inline'],
    undefined,
  ])
})

test('looks the same under hostile page styles', async () => {
  const hostile = `<style>html{font-size:4px;direction:rtl;--bg:red;--tone:red;--left:9px;--part:red;--colour:red}
    *{letter-spacing:1em;color:red!important;text-transform:uppercase!important;line-height:9!important}
    *::before{content:"x"} span,button{display:block!important}
    lantern-toolbar{display:none!important;opacity:0!important;transform:scale(2)!important;zoom:2!important}</style>`
  const site = await serveShop({}, (app) => app.get('/plain', (c) => c.html(pageOf(''))))
  const page = await visit(await newPage(), `${site.url}/plain`)
  await openPanel(page, 'time')
  const looks = () =>
    page.locator('.lantern, .lantern *').evaluateAll((elements) =>
      elements.map((element) => {
        const { x, y, width, height } = element.getBoundingClientRect()
        const { color, font, backgroundColor, opacity } = getComputedStyle(element)
        return [x, y, width, height, color, font, backgroundColor, opacity].join()
      }),
    )
  await page.getByPlaceholder('Search requests').fill('plain')
  await expect.poll(() => listed(page)).toEqual(['GET /plain'])
  const before = await looks()
  await page.evaluate((style) => document.head.insertAdjacentHTML('beforeend', style), hostile)
  expect(await looks()).toEqual(before)
})

test('shows hostile strings as text', async () => {
  const probe = '</script><b id="probe">$&</b>'
  const notes = defineCollector({
    name: 'notes',
    collect: () => [{ [probe]: probe }],
    entry: (rows) => ({
      label: probe,
      value: probe,
      icon: probe,
      details: { [probe]: probe },
      panel: [table(rows, { title: probe })],
    }),
  })
  const site = await serveShop({ collectors: { notes } })
  const page = await newPage({ extraHTTPHeaders: { 'x-note': probe } })
  await visit(page, `${site.url}/?q=${encodeURIComponent(probe)}`)
  await page.locator('[data-entry="notes"]').hover()
  expect(await page.getByRole('tooltip').textContent()).toBe(probe.repeat(3))
  expect(await (await openPanel(page, 'request')).getByText(probe, { exact: true }).count()).toBe(2)
  expect(await (await openPanel(page, 'notes')).getByText(probe, { exact: true }).count()).toBe(3)
  expect(await page.locator('#probe').count()).toBe(0)
  expect(page.problems).toEqual([])
})

test('patches nothing, and keeps typing from the shortcuts of the page', async () => {
  const script = `<script>
    const parts = () => [fetch, XMLHttpRequest.prototype.open, history.pushState, WebSocket, Object.keys(window).join(),
      document.documentElement.cloneNode().outerHTML, document.body?.cloneNode().outerHTML, document.styleSheets.length, document.adoptedStyleSheets.length]
    const first = parts(), keys = []
    addEventListener('keydown', ({ key }) => keys.push(key))
    document.check = () => [parts().filter((part, at) => part !== first[at]), keys]</script>`
  const site = await serveShop({}, (app) => app.get('/watchful', (c) => c.html(pageOf(script))))
  const page = await visit(await newPage(), `${site.url}/watchful`)
  await openPanel(page, 'time')
  await page.getByPlaceholder('Search requests').pressSequentially('jk')
  expect(await page.evaluate(() => document.check())).toEqual([[], []])
})

test.each(['', 'html, body { height: 100% }'])(
  'lets the end of the page scroll clear, given "%s"',
  async (css) => {
    const body = '<div style="height: 2000px"></div><p id="last">End</p>'
    const site = await serveShop({}, (app) =>
      app.get('/long', (c) => c.html(pageOf(body, `<style>${css}</style>`))),
    )
    const page = await visit(await newPage(), `${site.url}/long`)
    const clearance = () =>
      page.evaluate(() => {
        scrollTo(0, 1e6)
        const toolbar = document
          .querySelector('lantern-toolbar')
          .shadowRoot.querySelector('.lantern')
        const gap =
          toolbar.getBoundingClientRect().top -
          document.querySelector('#last').getBoundingClientRect().bottom
        return gap > -1 && gap < 40
      })
    await expect.poll(clearance).toBe(true)
    await openPanel(page, 'time')
    await expect.poll(clearance).toBe(true)
  },
)

test.each([
  ['htmx', 'htmx.org/dist/htmx.min.js', 'hx-boost="true"'],
  ['Turbo', '@hotwired/turbo/dist/turbo.es2017-umd.js', ''],
])(
  'with %s, five visits and Back leave one toolbar and one socket',
  async (_name, file, attribute) => {
    const served = []
    const site = await serveShop({ match: (c) => c.req.path.startsWith('/step') }, (app) => {
      const library = readFileSync(new URL(`../node_modules/${file}`, import.meta.url), 'utf8')
      app.get('/library.js', (c) => c.body(library, 200, { 'content-type': 'text/javascript' }))
      for (let step = 0; step <= 5; step++) {
        app.get(`/step${step}`, (c) => {
          served.push(`GET /step${step}`)
          if (c.req.header('accept') === 'application/json') return c.json({})
          const body = `<h1>Step ${step}</h1><a href="/step${(step + 1) % 6}" ${attribute}>Next</a>`
          return c.html(pageOf(body, '<script src="/library.js"></script>'))
        })
      }
    })
    const page = await newPage()
    let sockets = 0
    page.on('websocket', () => sockets++)
    await visit(page, `${site.url}/step0`)
    const pill = () => page.locator('[data-entry="request"]').textContent()
    for (let step = 1; step <= 5; step++) {
      await page.getByRole('link', { name: 'Next' }).click()
      await page.getByRole('heading', { name: `Step ${step}` }).waitFor()
      await expect.poll(pill).toBe(`200 GET /step${step}`)
    }
    await page.goBack()
    await page.getByRole('heading', { name: 'Step 4' }).waitFor()
    await expect.poll(pill).toBe('200 GET /step4')

    // A data fetch from the page's own address is not a new page.
    await page.evaluate(() =>
      fetch('', { headers: { accept: 'application/json' } }).then((reply) => reply.text()),
    )
    await openPanel(page, 'request')
    await expect.poll(() => listed(page)).toContain('  GET /step4')
    await expect
      .poll(async () => (await listed(page)).map((row) => row.trim()).sort())
      .toEqual(served.toSorted())
    expect(await page.locator('lantern-toolbar').count()).toBe(1)
    expect(sockets).toBe(1)
    expect(page.problems).toEqual([])
  },
)
