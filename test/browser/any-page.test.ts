import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { stream } from 'hono/streaming'
import { describe, expect, test } from 'vitest'
import { findFirefox } from '../../scripts/firefox.js'
import { useBrowser } from '../support/browser.ts'
import { useFirefox } from '../support/firefox.ts'
import { serveApp } from '../support/serve.ts'
import { open, press, read, search, shown } from './fixtures/by-hand.ts'
import { pageOf, serveShop } from './fixtures/shop.ts'

const SCRIPT = { 'content-type': 'text/javascript' }
const installed = (path) =>
  readFileSync(new URL(`../node_modules/${path}`, import.meta.url), 'utf8')

/** A client that hydrates `HYDRATED` when `hydrate()` is called. */
async function reactClient(suffix) {
  const contents = `
    import { createElement as h, useEffect, useState } from 'react'
    import { hydrateRoot } from 'react-dom/client'
    function App() {
      const [count, setCount] = useState(0)
      useEffect(() => { window.hydrated = true }, [])
      return h('html', { lang: 'en' },
        h('head', null, h('title', null, 'Shop'), h('script', { src: '/client.js' })),
        h('body', null, h('button', { onClick: () => setCount(count + 1) }, count)))
    }
    window.complaints = []
    console.error = (message) => complaints.push(String(message))
    window.hydrate = () => {
      window.served = document.querySelector('button')
      hydrateRoot(document, h(App), { onRecoverableError: console.error })
    }
    if (location.search) addEventListener('DOMContentLoaded', hydrate)`
  const folder = fileURLToPath(new URL('..', import.meta.url))
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder },
    absWorkingDir: folder,
    alias: suffix ? { react: `react${suffix}`, 'react-dom': `react-dom${suffix}` } : {},
    bundle: true,
    write: false,
  })
  return outputFiles[0].text
}
const HYDRATED =
  '<!doctype html><html lang="en"><head><title>Shop</title><script src="/client.js"></script></head><body><button>0</button></body></html>'

const BROWSERS = [['Chromium', useBrowser]]
if (findFirefox() || process.env.CI) BROWSERS.push(['Firefox', useFirefox])

describe.each(BROWSERS)('in %s', (_name, useOne) => {
  const newPage = useOne()

  async function openPage(html, { extend = (_app) => {}, options = {}, query = '' } = {}) {
    const site = await serveShop(options, (app) => {
      extend(app)
      app.get('/page', (c) => c.html(html))
    })
    return Object.assign(await open(await newPage(), `${site.url}/page${query}`), { site })
  }

  test('the bar shows its page, a card and each panel, counts a fetch, and collapses', async () => {
    const page = await openPage(pageOf('<h1>Shop</h1>'))
    expect(await read(page, '[data-entry="request"]')).toBe('200 GET /page')
    await page.mouse.move(30, 780)
    await shown(page, '[role="tooltip"]')
    await page.evaluate(() => fetch('/api/cart').then((reply) => reply.text()))
    await expect.poll(() => read(page, '.requests')).toContain('+1')
    for (const name of ['request', 'memory', 'time']) {
      await press(page, `[data-entry="${name}"]`)
      await shown(page, `[data-panel="${name === 'request' ? '' : name}"][aria-busy="false"]`)
      expect(await read(page, '.finding.error')).toBeNull()
    }
    await page.keyboard.press('Escape')
    await expect.poll(() => read(page, '.drawer')).toBeNull()
    await press(page, '[aria-label="Collapse the toolbar"]')
    await shown(page, '.collapsed')
    expect(page.problems).toEqual([])
  })

  test('a page that writes itself anew carries on, with a working toolbar', async () => {
    const page = await openPage(pageOf('<p>one'))
    for (const ending of ['document.close()', '']) {
      await page.evaluate(`document.open(); document.write('<p>two'); ${ending}`)
      await page.site.fetch('/api/after')
      await search(page, 'after')
      await shown(page, '[title="GET /api/after"]')
      await press(page, '[aria-label="Close the drawer"]')
    }
    expect(await page.evaluate('document.body.innerText.trim()')).toBe('two')
    expect(page.problems).toEqual([])
  })

  test('a page may take the names of globals, and capture the wheel', async () => {
    const script = `const URL = '/api'; const fetch = 1; let history = []; window.turns = 0
      addEventListener('wheel', () => turns++, { capture: true, passive: false })`
    const page = await openPage(pageOf(`<script>${script}</script>`))
    await press(page, '[data-entry="request"]')
    await shown(page, '[data-tab="request"]')
    await press(page, '[data-tab="request"]')
    await shown(page, '[data-panel="request"][aria-busy="false"]')
    const turn = (target) =>
      page.evaluate(`${target}.dispatchEvent(new WheelEvent('wheel', { composed: true })), turns`)
    expect(await turn('document.body')).toBe(1)
    expect(await turn("document.querySelector('lantern-toolbar').shadowRoot.firstChild")).toBe(1)
    expect(page.problems).toEqual([])
  })

  test('a page that removes what it does not know is not frozen', async () => {
    const page = await openPage(pageOf('<p>one'))
    const removals = await page.evaluate(async () => {
      let count = 0
      const remove = () => {
        count++
        document.querySelector('lantern-toolbar')?.remove()
      }
      const observer = new MutationObserver(() => count < 1000 && remove())
      observer.observe(document.body, { childList: true })
      remove()
      await new Promise((resolve) => setTimeout(resolve))
      observer.disconnect()
      return count
    })
    expect(removals).toBeLessThan(1000)
    await search(page, 'users')
  })

  test.each([
    ['18', 'before', 'bottom'],
    ['18', 'after', 'bottom'],
    ['18', 'after', 'top'],
    ['19', 'before', 'bottom'],
    ['19', 'after', 'bottom'],
  ])(
    'React %s hydrates the document %s the bar is up, at the %s',
    async (major, when, position) => {
      const client = await reactClient(major === '18' ? major : '')
      const page = await openPage(HYDRATED, {
        extend: (app) => app.get('/client.js', (c) => c.body(client, 200, SCRIPT)),
        options: { toolbar: { position } },
        query: when === 'before' ? '?at-once' : '',
      })
      if (when === 'after') await page.evaluate('hydrate()')
      await expect.poll(() => page.evaluate('window.hydrated')).toBe(true)
      await page.evaluate('served.click()')
      await expect.poll(() => page.evaluate('served.isConnected && served.textContent')).toBe('1')
      await search(page, 'users')
      expect([await page.evaluate('complaints'), page.problems]).toEqual([[], []])
    },
  )

  test("Bootstrap's modal keeps its field and stays open", async () => {
    const head = `<style>${installed('bootstrap/dist/css/bootstrap.min.css')}</style><script src="/bootstrap.js"></script>`
    const modal =
      '<div class="modal" tabindex="-1"><div class="modal-dialog"><div class="modal-content"><input id="own"></div></div></div>'
    const library = installed('bootstrap/dist/js/bootstrap.bundle.min.js')
    const page = await openPage(pageOf(modal, head), {
      extend: (app) => app.get('/bootstrap.js', (c) => c.body(library, 200, SCRIPT)),
    })
    await page.evaluate('new bootstrap.Modal(".modal").show(); own.focus()')
    await search(page, 'users')
    await page.keyboard.press('Escape')
    expect(await page.evaluate('[own.value, own.checkVisibility()]')).toEqual(['', true])
  })

  const GREEDY = `<script>
    seen = []
    for (const target of [window, document])
      for (const type of 'keydown keypress keyup input pointerdown pointerup mousedown mouseup click focusin'.split(' '))
        target.addEventListener(type, (event) => {
          seen.push(type)
          event.preventDefault()
          event.stopImmediatePropagation()
        }, true)</script>`

  test('listeners that capture everything get their own events, and none of ours', async () => {
    const page = await openPage(pageOf('<h1>Shop</h1>', GREEDY))
    await page.keyboard.press('s')
    expect(await page.evaluate('seen.splice(0)')).toEqual(['keydown', 'keyup'])
    await search(page, 'users')
    await shown(page, '.list-empty')
    expect(await page.evaluate('seen')).toEqual([])
    // A drag that starts in the page and ends over the bar.
    await page.mouse.move(100, 20)
    await page.mouse.down()
    await page.mouse.move(900, 780)
    await page.mouse.up()
    expect(await page.evaluate('seen')).toContain('pointerup')
  })

  test('a trap that pulls back the focus as it leaves lets it into the toolbar', async () => {
    const trap = `<input id="own"><script>
      document.addEventListener('focusout', ({ relatedTarget }) => { left = true; if (relatedTarget) own.focus() })</script>`
    const page = await openPage(pageOf(trap))
    await page.mouse.click(30, 18)
    await search(page, 'users')
    expect(await page.evaluate('[own.value, left]')).toEqual(['', true])
  })

  test.each([
    ['the page', 'document.body'],
    ['a shadow root', 'box.attachShadow({ mode: "open" })'],
  ])('the toolbar works over a modal dialog in %s, and after it', async (_where, parent) => {
    const page = await openPage(pageOf('<div id="box"></div>'))
    await page.evaluate(`
      modal = ${parent}.appendChild(document.createElement('dialog'))
      modal.innerHTML = '<input>'
      modal.style = 'transform: scale(.9); overflow: hidden'
      modal.onclick = () => modal.close()
      modal.showModal()
      size = () => [modal.offsetWidth, modal.offsetHeight, modal.scrollHeight].join()
      before = size()`)
    await search(page, 'users')
    await press(page, '[data-tab="request"]')
    await page.keyboard.press('Escape')
    await expect.poll(() => read(page, '.drawer')).toBeNull()
    expect(await page.evaluate('[modal.open, size() === before]')).toEqual([true, true])
    await page.evaluate('modal.close()')
    await search(page, 'again')
    expect(await page.evaluate('modal.childElementCount')).toBe(1)
  })

  test.each([
    ['popover', 'cover.popover = "manual"; cover.showPopover()', ':popover-open'],
    ['full-screen element', 'cover.requestFullscreen()', ':fullscreen'],
  ])('the toolbar works over a %s', async (_what, show, state) => {
    const body = `<button onclick='${show}'>Show</button><div id="cover" style="width:100vw;height:100vh"></div>`
    const page = await openPage(pageOf(body))
    await page.mouse.click(30, 18)
    await expect.poll(() => page.evaluate(`cover.matches('${state}')`)).toBe(true)
    await search(page, 'users')
  })

  test.each([
    ['body { margin: 0 } main { height: 100vh; overflow: auto }', 'bottom'],
    ['body { margin: 0 } main { height: 100vh; overflow: auto }', 'top'],
    ['html, body, main { height: 100%; margin: 0 } main { overflow: auto }', 'bottom'],
    ['html, body { height: 100%; margin: 0; overflow-x: hidden }', 'bottom'],
  ])('"%s" gains no scrollbar from a bar at the %s', async (css, position) => {
    const html = pageOf('<main><div style="height: 2000px"></div></main>', `<style>${css}</style>`)
    const page = await openPage(html, { options: { toolbar: { position } } })
    const overflow = () =>
      page.evaluate(async () => {
        for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame)
        return document.documentElement.scrollHeight - innerHeight
      })
    expect(await overflow()).toBe(0)
    await search(page, 'users')
    expect(await overflow()).toBe(0)
  })

  test.each(['whole', 'streamed'])('a %s page with a base elsewhere has a bar', async (kind) => {
    const asked = []
    const elsewhere = await serveApp({ fetch: ({ url }) => new Response(`${asked.push(url)}`) })
    const html = pageOf('<h1>Shop</h1>', `<base href="${elsewhere.url}/">`)
    const streamed = (c) => {
      c.header('content-type', 'text/html')
      return stream(c, async (body) => {
        for (const part of html.split(/(?=<)/)) await body.write(part)
      })
    }
    const page = await openPage(html, {
      extend: (app) => kind === 'streamed' && app.get('/page', streamed),
    })
    await search(page, 'users')
    expect(asked.filter((url) => url.includes('_lantern'))).toEqual([])
  })

  test('the early script loads the toolbar under a policy of nonces and Trusted Types', async () => {
    const policy =
      "default-src 'none'; script-src 'nonce-abc'; connect-src 'self'; require-trusted-types-for 'script'"
    const strict = (c) =>
      c.html(pageOf('', `<base href="${c.req.url}">`), 200, { 'content-security-policy': policy })
    const page = await openPage('', { extend: (app) => app.get('/page', strict) })
    await search(page, 'users')
    expect([await page.evaluate('document.scripts.length'), page.problems]).toEqual([0, []])
  })

  test.each([false, true])(
    'behind a cache-first service worker (ignoreSearch: %s) the list is current',
    async (ignoreSearch) => {
      const worker = `
        onactivate = (event) => event.waitUntil(clients.claim())
        onfetch = (event) => event.respondWith(caches.open('shop').then(async (cache) => {
          const stored = await cache.match(event.request, { ignoreSearch: ${ignoreSearch} })
          if (stored) return stored
          const reply = await fetch(event.request)
          await cache.put(event.request, reply.clone())
          return reply
        }))`
      const page = await openPage(pageOf(''), {
        extend: (app) => app.get('/worker.js', (c) => c.body(worker, 200, SCRIPT)),
      })
      await page.evaluate('navigator.serviceWorker.register("/worker.js").then(() => {})')
      await expect.poll(() => page.evaluate('!!navigator.serviceWorker.controller')).toBe(true)
      await open(page, `${page.site.url}/albums/1`)
      await page.site.fetch('/api/between')
      await open(page, `${page.site.url}/albums/2`)
      await search(page, 'between')
      await shown(page, '[title="GET /api/between"]')
      const stored = () =>
        page.evaluate(async () => (await (await caches.open('shop')).keys()).map(({ url }) => url))
      await expect.poll(async () => (await stored()).join()).not.toContain('/_lantern/api/')
      expect((await stored()).join()).toContain('/albums/1')
    },
  )
})
