import Database from 'better-sqlite3'
import { Hono } from 'hono'
import { cpuCollector, dbCollector } from 'hono-lantern/collectors'
import { expect, test } from 'vitest'
import { useBrowser } from '../support/browser.ts'
import { listen, serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { button, pageOf, serveShop, shop, visit } from './fixtures/shop.ts'

const newPage = useBrowser()

function albums(isFixed) {
  return shop({ collectors: { db: dbCollector() } }, (app) => {
    const db = new Database(':memory:')
    db.exec('create table albums (id); create table artists (id)')
    for (let id = 0; id < 25; id++) db.exec(`insert into albums values (${id})`)
    app.get('/list', (c) => {
      const rows = db.prepare('select id from albums').all()
      if (isFixed) db.prepare('select id from artists').all()
      else for (const { id } of rows) db.prepare('select id from artists where id = ?').get(id)
      return c.html(pageOf(`<h1>Albums</h1><p>${isFixed ? 'quick' : 'slow'}</p>`))
    })
  })
}

/** Profiles one request from outside the browser, and opens it in the full-page profiler. */
async function openRecorded(path, init) {
  const received = []
  const site = await serveShop({}, (app) =>
    app.all('/echo', async (c) => {
      received.push({ url: c.req.url, headers: c.req.header(), body: await c.req.text() })
      return c.req.method === 'POST' ? c.redirect('/', 303) : c.text('ok')
    }),
  )
  const { id } = await site.profile(path, init)
  const page = await newPage()
  await page.goto(`${site.url}/_lantern#${id}`)
  await button(page, 'Replay').click()
  return { page, received, id }
}

test('from the drawer, after a restart, a replay proves the fix', async () => {
  const first = await listen(albums(false))
  const page = await visit(await newPage(), `${first.url}/list`)
  await openPanel(page, 'time')
  await first.close()
  await page.locator('[data-connection="Offline"]').waitFor()
  await button(page, 'Replay').click()
  expect(await page.getByRole('alert').textContent()).toContain('The server cannot be reached.')
  await serveApp(albums(true), { port: first.port })
  await button(page, 'Replay').click()
  expect(await page.locator('[data-headline]').textContent()).toMatch(
    /^26 queries → 2, [\d.]+ m?s → [\d.]+ m?s$/,
  )
  expect(await page.locator('.verdict .badge').count()).toBe(0)
  const rows = await page
    .getByRole('group', { name: 'Statements' })
    .locator('tbody tr')
    .allTextContents()
  expect(rows).toEqual([
    'vanishedselect id from artists where id = ?250',
    'appearedselect id from artists01',
    'sameselect id from albums11',
  ])
  expect(await page.locator('.diff .error, .diff .ok').allTextContents()).toEqual([
    '- <p>slow</p>',
    '+ <p>quick</p>',
  ])
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    expect(await axeViolations(page)).toEqual([])
  }
  const after = page.getByRole('combobox', { name: /^After/ })
  const cold = await after.inputValue()
  await button(page, 'Replay').click()
  await expect.poll(() => after.inputValue()).not.toBe(cold)
  await page.getByText(/^26 queries → 2/).waitFor()
  await button(page, 'Swap').click()
  await page.getByText(/^2 queries → 26/).waitFor()
  expect(await page.locator('.verdict .badge').textContent()).toBe('new N+1')
})

test('a replay leaves the bar on the page that is shown, and is no fix for an N+1', async () => {
  const site = await serveApp(albums(false))
  const page = await visit(await newPage(), `${site.url}/list`)
  const time = await page.locator('[data-entry="time"] b').textContent()
  await openPanel(page, 'time')
  await button(page, 'Replay').click()
  expect(await page.locator('.verdict:not(.ok) .badge').textContent()).toBe('N+1 remains')
  // Once a later fetch is listed under its page, the replay has been placed too.
  await page.evaluate(() => fetch('/api/later').then((response) => response.text()))
  await page.locator('.nested', { hasText: '/api/later' }).waitFor()
  const shown = page.locator('.request-row', { hasText: 'this page' })
  expect(await shown.textContent()).not.toContain('replay')
  expect(await page.locator('[data-entry="time"] b').textContent()).toBe(time)
  expect(await page.locator('.item.requests b').textContent()).toBe('+1 ')
})

test('a replay reconnects at once to a server that is back', async () => {
  const first = await listen(albums(false))
  const page = await visit(await newPage(), `${first.url}/list`)
  await openPanel(page, 'time')
  await first.close()
  await page.locator('[data-connection="Offline"]').waitFor()
  // The attempt that is due never gets an answer, so only a new one can connect.
  await new Promise((held) => page.route('**/api/settings', held, { times: 1 }))
  await serveApp(albums(true), { port: first.port })
  await button(page, 'Replay').click()
  await page.locator('[data-connection="Live"]').waitFor()
  await expect.poll(() => page.locator('.request-row', { hasText: 'replay' }).count()).toBe(1)
})

test('asks before an unsafe method, and then sends the same request', async () => {
  const init = {
    method: 'POST',
    headers: { 'content-type': 'text/plain', 'x-shop': 'north' },
    body: 'żółć\r\n',
  }
  const { page, received, id } = await openRecorded('/echo?a=1', init)
  await page.getByRole('dialog', { name: 'Send this POST request again?' }).waitFor()
  expect(await axeViolations(page)).toEqual([])
  await page.keyboard.press('Escape')
  await page.getByRole('dialog', { includeHidden: true }).waitFor({ state: 'detached' })
  await button(page, 'Replay').click()
  await button(page, 'Send').click()
  await page.locator('[data-headline]').waitFor()
  expect(received).toHaveLength(2)
  expect(received[1]).toMatchObject({
    url: received[0].url,
    body: init.body,
    headers: { ...init.headers, 'x-lantern-replay': id },
  })
})

test('says what was masked, and sends a real value only if the user gives one', async () => {
  const headers = { authorization: 'Bearer abcdefghijkl', 'x-api-key': 'mnopqrstuvwx' }
  const { page, received } = await openRecorded('/echo?token=0123456789', { headers })
  const said = await page.getByRole('dialog').textContent()
  expect(said).toContain('The authorization header was masked')
  expect(said).toContain('The URL has a masked value')
  await page.getByLabel('authorization').fill('Bearer again')
  await button(page, 'Send').click()
  expect(await page.getByRole('alert').textContent()).toContain('"[masked]" in the URL')
  expect(received).toHaveLength(1)
  await page.getByLabel('URL').fill('/echo?token=again')
  await button(page, 'Send').click()
  await page.locator('[data-headline]').waitFor()
  expect(received[1].headers.authorization).toBe('Bearer again')
  expect(JSON.stringify(received[1])).not.toMatch(/masked|x-api-key/)
  await page.reload()
  await button(page, 'Replay').click()
  expect(await page.getByLabel('authorization').inputValue()).toBe('Bearer again')
})

test('asks for the files of an upload, and leaves out what it is not given', async () => {
  const body = new FormData()
  body.append('title', 'Blue')
  body.append('cover', new File(['PIXELS'], 'cover.png'))
  body.append('notes', new File(['one\r\n-- two'], 'notes.txt'))
  body.append('password', 'correct horse')
  const { page, received } = await openRecorded('/echo', { method: 'POST', body })
  expect(await page.getByRole('dialog').textContent()).toContain(
    'The file "notes.txt" of the field "notes" was not recorded. It is left out',
  )
  await page
    .getByLabel('cover')
    .setInputFiles({ name: 'new.png', mimeType: 'image/png', buffer: Buffer.from('AGAIN') })
  expect(await axeViolations(page)).toEqual([])
  await button(page, 'Send').click()
  await page.locator('[data-headline]').waitFor()
  const form = await new Response(received[1].body, { headers: received[1].headers }).formData()
  expect([...form.keys()]).toEqual(['title', 'cover'])
  const cover = form.get('cover')
  expect([form.get('title'), cover.name, cover.type, await cover.text()]).toEqual([
    'Blue',
    'new.png',
    'image/png',
    'AGAIN',
  ])
})

test('never sends to another origin', async () => {
  let strays = 0
  const other = await serveApp(new Hono().all('*', (c) => c.text(`${++strays}`)))
  const site = await serveShop({}, (app) => app.get('/away', (c) => c.redirect(other.url)))
  const page = await newPage()
  for (const path of [`//127.0.0.1:${other.port}/`, '/away']) {
    const { id } = await site.profile(path)
    await page.goto(`${site.url}/_lantern#${id}`)
    await page.getByRole('heading', { name: `GET ${path}` }).waitFor()
    await button(page, 'Replay').click()
    await page.locator('[data-headline]').waitFor()
  }
  expect(strays).toBe(0)
})

test('replays through the prefix of a proxy', async () => {
  const app = shop({ publicPath: '/shop/_lantern' })
  const site = await serveApp({
    fetch: (request, env) =>
      request.url.includes('/shop/')
        ? app.fetch(
            new Request(request.url.replace('/shop', ''), { headers: request.headers }),
            env,
          )
        : new Response(null, { status: 404 }),
  })
  const page = await visit(await newPage(), `${site.url}/shop/albums/1`)
  await openPanel(page, 'time')
  await button(page, 'Replay').click()
  await page.getByText('The body is the same.').waitFor()
})

test('replays with a CPU profile, and opens it', async () => {
  const site = await serveShop({ collectors: { cpu: cpuCollector() } })
  const page = await visit(await newPage(), site.url)
  await button(await openPanel(page, 'cpu'), 'Replay with CPU profile').click()
  await button(page, 'Replay of GET /').waitFor()
  await page.locator('[data-tab="cpu"][aria-selected="true"]:not(.idle)').waitFor()
})
