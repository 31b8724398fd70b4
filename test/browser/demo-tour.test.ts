import axe from 'axe-core'
import { beforeAll, describe, expect, test } from 'vitest'
import {
  expectEntry,
  logIn,
  PASSWORD,
  placeOf,
  submit,
  useDemo,
  useTab,
} from '../examples/visitor.ts'
import { openPanel } from '../support/toolbar.ts'

const tab = useTab()
const demo = useDemo()

const panelText = async (page, name) => (await openPanel(page, name)).innerText()
const row = (page, text) => page.locator('.request-row', { hasText: text }).first()
const nestedRow = (page, text) => page.locator('.nested .request-row', { hasText: text }).first()

/** Where each of the tour's links leads, by its title. */
let links
beforeAll(async () => {
  await tab().goto(`${demo.url}/tour`)
  const read = (stops) => stops.map((it) => [it.querySelector('strong').textContent, it.href])
  links = new Map(await tab().$$eval('a.stop', read))
})

async function visit(title) {
  const page = tab()
  const response = await page.goto(links.get(title))
  return { page, profile: await demo.profile(response.headers()['x-lantern-profile']) }
}

describe('the tour', () => {
  test('the N+1 is 26 queries from a named line, and its fix is the same page from 2', async () => {
    const slow = await visit('An N+1')
    await expectEntry(slow.page, 'db', 26)
    await expectEntry(slow.page, 'services', 27)
    const finding = await (await openPanel(slow.page, 'db')).locator('.finding').first().innerText()
    expect(finding).toContain('25 times')
    expect(finding).toContain(placeOf('gallery/like-service.ts', 'await this.#db.execute('))
    const listOf = ({ page }) => page.locator('main .grid').innerHTML()
    const slowList = await listOf(slow)
    await slow.page.keyboard.press('Escape')

    const fixed = await visit('The N+1, fixed')
    await expectEntry(fixed.page, 'db', 2)
    expect(fixed.profile.collectors.db.findings).toEqual([])
    expect(await listOf(fixed)).toBe(slowList)
    expect(await fixed.page.locator('.picture-row').count()).toBe(25)
    expect(fixed.page.problems).toEqual([])
  })

  test('the slow call is blamed for the wait', async () => {
    const { page, profile } = await visit('A slow call')
    expect(await panelText(page, 'services')).toMatch(/^.*report\.editorsChoice took/)
    expect(await panelText(page, 'time')).toContain('wait for the editor')
    const [call] = profile.collectors.services.calls
    // A timer counts from the start of its turn of the event loop, so it can seem to end early.
    expect(call.ownMs).toBeGreaterThan(300)
    expect(profile.durationMs).toBeGreaterThan(call.durationMs)
  })

  test('the exception has its line and its cause', async () => {
    const { page } = await visit('An exception')
    await expectEntry(page, 'request', 500)
    await expectEntry(page, 'errors', 1)
    const panel = await panelText(page, 'errors')
    expect(panel).toContain(placeOf('tour/report-service.ts', "new Error('The rules"))
    expect(panel).toMatch(/Caused by\s+SyntaxError/)
  })

  test.each([
    ['404: no route', 'router-no-match'],
    ['404: no controller', 'controller-not-found'],
    ['404: not a controller', 'controller-invalid'],
    ['404: no action', 'controller-cannot-dispatch'],
  ])('%s is %s', async (title, kind) => {
    const { page } = await visit(title)
    expect(await page.locator('.failure').textContent()).toContain(kind)
    await expectEntry(page, 'request', 404)
    expect(await panelText(page, 'events')).toContain(kind)
  })

  test('the redirect is listed under the page that it led to', async () => {
    const { page } = await visit('A redirect')
    expect(await page.locator('main .flash').innerText()).toContain('by a redirect')
    await openPanel(page, 'request')
    expect(await nestedRow(page, '/tour/redirect').innerText()).toContain('302')
  })

  test('the stream starts before its work is done, and that work is counted', async () => {
    const { page, profile } = await visit('A stream')
    await page.locator('.picture-card').nth(2).waitFor()
    await expectEntry(page, 'db', 1)
    expect(profile.durationMs).toBeGreaterThan(profile.collectors.db.queries[0].startMs)
    expect(page.problems).toEqual([])

    const { body } = await fetch(`${demo.url}/tour/stream`)
    const reader = body.pipeThrough(new TextDecoderStream()).getReader()
    let start = ''
    while (!start.includes('</main>')) start += (await reader.read()).value
    await reader.cancel()
    expect(start.split('</main>')[0]).toContain('The editor is still choosing')
  })

  test("the page's fetches and another client's request appear live", async () => {
    const { page } = await visit('A fetch')
    await openPanel(page, 'request')
    for (const [button, path, status] of [
      ['The REST controller', '/api/pictures/1', 200],
      ["The broker's route", '/rpc/picture/find/2', 200],
      ['An operation closed to HTTP', '/rpc/user/list', 404],
    ]) {
      await page.getByRole('button', { name: button }).click()
      await page.locator('output', { hasText: `GET ${path} → ${status}` }).waitFor()
      await nestedRow(page, `${status}GET ${path}`).waitFor()
    }

    await fetch(`${demo.url}/api/pictures/9`)
    await row(page, '/api/pictures/9').click()
    await page.getByRole('heading', { name: 'GET /api/pictures/9' }).waitFor()
    expect(await nestedRow(page, '/api/pictures/9').count()).toBe(0)
    expect(await panelText(page, 'services')).toContain('picture.find("9")')
  })

  test('the outgoing call is shown, and its query belongs to the other request', async () => {
    const { page, profile } = await visit('An outgoing call')
    await expectEntry(page, 'http', 1)
    const panel = await panelText(page, 'http')
    expect(panel).toContain(`GET ${new URL(demo.url).host}/api/pictures`)
    expect(panel).toContain(placeOf('tour/report-service.ts', 'await fetch('))
    const [call] = profile.collectors.http.calls
    const called = await demo.profile(call.responseHeaders['x-lantern-profile'])
    expect([profile.facts.queries, called.facts.queries]).toEqual([0, 1])
  })

  test('the job has a profile of its own, linked to the page', async () => {
    const { page, profile } = await visit('A queued job')
    await openPanel(page, 'request')
    await nestedRow(page, 'JOB report.digest').click()
    await page.getByRole('button', { name: 'Queued by GET /tour/job' }).waitFor()
    expect(await panelText(page, 'logs')).toContain('The digest has 3 pictures.')
    expect(profile.collectors.logs.count).toBe(0)
  })

  test('the logs and the dump have their lines', async () => {
    const { page } = await visit('Logs and dump()')
    await expectEntry(page, 'logs', 3)
    const panel = await panelText(page, 'logs')
    expect(panel).toContain('Map(3)')
    for (const call of ['console.info(', 'dump(new', 'console.warn(']) {
      expect(panel).toContain(placeOf('tour/report-service.ts', call))
    }
  })

  test('the member who logs in is named, with the middleware that loaded them', async () => {
    const { page, profile } = await visit('Who is signed in')
    expect(profile.collectors.auth).toBeNull()
    await submit(page, { Email: 'fox@example.test', Password: PASSWORD })
    await expectEntry(page, 'auth', 'Demo Fox')
    const line = placeOf('users/session.ts', 'function member(')
    expect(await panelText(page, 'auth')).toMatch(new RegExp(`Signed in as Demo Fox.*${line}`, 's'))
  })

  test('the batch shows what it sent and what it got', async () => {
    const { page } = await visit('Outgoing bodies')
    expect(await page.locator('.picture-card').count()).toBe(3)
    const panel = await openPanel(page, 'http')
    await panel.locator('tbody tr').first().click()
    await panel.getByRole('button', { name: 'Copy as cURL' }).waitFor()
    expect(await panel.innerText()).toMatch(/commands.*Quiet ridge/s)
  })

  test('the pretend model calls a tool, and streams an answer from its result', async () => {
    const { page, profile } = await visit('A pretend model')
    const { calls } = profile.collectors.ai
    expect(calls).toMatchObject([
      { model: 'pretend-model', streamed: true, toolCalls: [{ name: 'newest_picture' }] },
      { streamed: true, finishReason: 'stop', outputTokens: 19, firstTokenMs: expect.any(Number) },
    ])
    expect(calls[1].output).toMatch(/only a pretend model.*“Hidden inlet” by Demo Fox/)
    expect(await page.locator('.conversation').innerText()).toContain(calls[1].output)
    await expectEntry(page, 'ai', 2)
    expect(await panelText(page, 'ai')).toContain('pretend-model')
  })

  test('the mail has its line and a preview', async () => {
    const { page, profile } = await visit('Mail')
    await expectEntry(page, 'mail', 1)
    const panel = await openPanel(page, 'mail')
    await panel.frameLocator('iframe').getByText('Hidden inlet, by Demo Fox').waitFor()
    expect(await panel.innerText()).toContain(placeOf('tour/digest-mail.ts', '.sendMail('))
    expect(profile.collectors.mail.messages[0].transport).toMatch(/json/i)
    expect(page.problems).toEqual([])
  })

  test('a chat message has a profile under its connection, with its query and replies', async () => {
    const { page } = await visit('A websocket chat')
    await page.getByRole('button', { name: 'Send' }).click()
    await page
      .getByRole('log')
      .getByText(/Guest: Have you seen #12\?\s+Afterglow: #12 is/)
      .waitFor()
    await openPanel(page, 'request')
    await nestedRow(page, 'WS /chat').click()
    await page.getByRole('heading', { name: 'WS /chat' }).waitFor()
    expect(await panelText(page, 'websocket')).toMatch(/Have you seen #12.*Afterglow/s)
    expect(await panelText(page, 'db')).toContain('from pictures')
    expect(page.problems).toEqual([])
  })
})

test("one module's entry is shown, and config/local.json hides another's", async () => {
  const { page, profile } = await visit('A form with errors')
  await expectEntry(page, 'visitor', 'Guest')
  expect(await page.locator('[data-entry="uptime"]').count()).toBe(0)
  expect(profile.collectors.uptime.seconds).toBeGreaterThan(0)
})

test('the pages pass axe-core, and fit a light desktop and a dark phone', {
  timeout: 180_000,
}, async () => {
  const page = tab()
  const looks = [
    // The markup is the same, so only the rules about colour and layout are run twice.
    ['dark', 360, ['color-contrast', 'link-in-text-block', 'scrollable-region-focusable']],
    ['light', 1280],
  ]
  async function check() {
    await page.evaluate(axe.source)
    for (const [colorScheme, width, runOnly] of looks) {
      await page.emulateMedia({ colorScheme })
      await page.setViewportSize({ width, height: 800 })
      const found = await page.evaluate(async (runOnly) => {
        const options = { runOnly, resultTypes: ['violations'], preload: false }
        const { violations } = await globalThis.axe.run({ exclude: 'lantern-toolbar' }, options)
        const faults = violations.flatMap(({ id, nodes }) =>
          nodes.map(({ html }) => `${id} ${html}`),
        )
        return { faults, width: document.documentElement.scrollWidth }
      }, runOnly)
      expect(found, `${page.url()} in ${colorScheme}`).toEqual({ faults: [], width })
    }
  }
  const stops = ['/tour', '/tour/n-plus-one', '/tour/fetch', '/tour/chat']
  for (const path of [...stops, '/nowhere', '/login', '/register'])
    await page.goto(demo.url + path).then(check)
  await submit(page, {}).then(check)
  await logIn(page, demo.url, 'fox@example.test').then(check)
  for (const path of ['/media', '/media/show/2', '/media/upload']) {
    await page.goto(demo.url + path).then(check)
  }
})
