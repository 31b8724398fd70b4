import axe from 'axe-core'
import { describe, expect, test } from 'vitest'
import { expectEntry, follow, logIn, placeOf, submit, useDemo } from '../examples/visitor.ts'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const demo = useDemo()

const panelText = async (page, name) => (await openPanel(page, name)).innerText()
const row = (page, text) => page.locator('.request-row', { hasText: text }).first()
const nestedRow = (page, text) => page.locator('.nested .request-row', { hasText: text }).first()

async function visit(title) {
  const page = await newPage()
  await page.goto(`${demo.url}/tour`)
  const id = await follow(page, page.locator('.stop').getByText(title, { exact: true }))
  return { page, profile: await demo.profile(id) }
}

describe('the tour', () => {
  test('the N+1 is 26 queries from a named line, and its fix is the same page from 2', async () => {
    const slow = await visit('An N+1')
    await expectEntry(slow.page, 'db', 26)
    await expectEntry(slow.page, 'services', 27)
    const finding = await (await openPanel(slow.page, 'db')).locator('.finding').first().innerText()
    expect(finding).toContain('25 times')
    expect(finding).toContain(placeOf('gallery/like-service.ts', 'await this.#db.execute('))

    const fixed = await visit('The N+1, fixed')
    await expectEntry(fixed.page, 'db', 2)
    expect(fixed.profile.collectors.db.findings).toEqual([])
    const listOf = ({ page }) => page.locator('main .grid').innerHTML()
    expect(await listOf(fixed)).toBe(await listOf(slow))
    expect(await fixed.page.locator('.picture-row').count()).toBe(25)
    expect([...slow.page.problems, ...fixed.page.problems]).toEqual([])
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
})

test("one module's entry is shown, and config/local.json hides another's", async () => {
  const { page, profile } = await visit('A form with errors')
  await expectEntry(page, 'visitor', 'Guest')
  expect(await page.locator('[data-entry="uptime"]').count()).toBe(0)
  expect(profile.collectors.uptime.seconds).toBeGreaterThan(0)
})

test.each([
  ['light', 1280],
  ['dark', 360],
])('the pages pass axe-core in %s and fit %i px', { timeout: 180_000 }, async (scheme, width) => {
  const page = await newPage({ colorScheme: scheme, viewport: { width, height: 800 } })
  async function check() {
    await page.evaluate(axe.source)
    const found = await page.evaluate(async () => {
      const { violations } = await globalThis.axe.run({ exclude: 'lantern-toolbar' })
      const faults = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id} ${html}`))
      return { faults, width: document.documentElement.scrollWidth }
    })
    expect(found, page.url()).toEqual({ faults: [], width })
  }
  const paths = ['/tour', '/tour/n-plus-one', '/tour/fetch', '/nowhere', '/login', '/register']
  for (const path of paths) await page.goto(demo.url + path).then(check)
  await submit(page, {}).then(check)
  await logIn(page, demo.url, 'fox@example.test').then(check)
  for (const path of ['/media', '/media/show/2', '/media/upload']) {
    await page.goto(demo.url + path).then(check)
  }
})
