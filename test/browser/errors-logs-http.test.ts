import bunyan from 'bunyan'
import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { errorsCollector } from '../../collectors/errors/index.ts'
import { httpCollector } from '../../collectors/http/index.ts'
import { dump, logsCollector } from '../../collectors/logs/index.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const HOSTILE = '</script><b id="probe">$&</b>'
const PAGE = '<!doctype html><html lang="en"><title>Shop</title><body><h1>Shop</h1></body>'

async function openShop(path, options?) {
  const rates = new Hono().get('/rates', (c) => c.json({})).post('/charge', (c) => c.json({}, 502))
  const upstream = await serveApp(rates)
  const collectors = { errors: errorsCollector(), logs: logsCollector(), http: httpCollector() }
  const app = lanternApp({ collectors, toolbar: { autoHide: false } })
  app.get('/quiet', (c) => c.html(PAGE))
  app.get('/bunyan', (c) => {
    bunyan.createLogger({ name: 'shop', stream: { write() {} } }).info('sold')
    return c.html(PAGE)
  })
  app.get('/checkout', async function checkout() {
    console.log('Checking out', HOSTILE)
    dump({ items: [{ album: 'Kind of Blue', price: 12 }], coupon: null }, 'cart')
    await (await fetch(`${upstream.url}/rates?currency=EUR`)).text()
    const charge = await fetch(`${upstream.url}/charge`, { method: 'POST' })
    console.warn('The charge was refused', { status: charge.status, body: await charge.text() })
    const cause = Object.assign(new RangeError(HOSTILE), { code: 'E_GATEWAY' })
    throw new Error('The order could not be paid', { cause })
  })
  app.onError((error, c) => {
    console.error(error)
    return c.html(PAGE, 500)
  })
  const page = await newPage(options)
  await page.goto((await serveApp(app)).url + path)
  return page
}

test.each(['light', 'dark'])('the panels tell of a failed request, in %s', async (colorScheme) => {
  const page = await openShop('/checkout', { colorScheme })

  const errors = await openPanel(page, 'errors')
  expect(await errors.locator('.finding').innerText()).toContain('The order could not be paid')
  expect(await errors.locator('.line.marked').first().innerText()).toContain('throw new Error(')
  expect(await errors.locator('.cause h3').innerText()).toContain(`RangeError: ${HOSTILE}`)
  expect(await errors.locator('a.source').first().getAttribute('href')).toContain(
    import.meta.filename,
  )
  expect(await axeViolations(page)).toEqual([])

  const logs = await openPanel(page, 'logs')
  expect(await logs.innerText()).toContain('1 error logged')
  expect(await logs.innerText()).toContain(HOSTILE)
  expect(await axeViolations(page)).toEqual([])
  const rows = () => logs.locator('tbody tr').allInnerTexts()
  await logs.getByLabel('Search the log').fill('kind of')
  await expect.poll(rows).toEqual([expect.stringContaining('cart')])
  await logs.getByLabel('Search the log').fill('')
  await logs.getByRole('button', { name: /^warn/ }).click()
  await expect.poll(rows).toEqual([expect.stringContaining('was refused')])

  const http = await openPanel(page, 'http')
  expect(await http.locator('.finding').innerText()).toContain('/charge answered 502')
  await http.getByRole('button', { name: 'Details' }).first().click()
  await http.getByText('application/json · 2 B').waitFor()
  expect(await axeViolations(page)).toEqual([])

  expect(await page.locator('#probe').count()).toBe(0)
  expect(page.problems.filter((problem) => !problem.includes('500'))).toEqual([])
})

test.each(['light', 'dark'])('a logger that is not read is named, in %s', async (colorScheme) => {
  const page = await openShop('/bunyan', { colorScheme })
  const logs = await openPanel(page, 'logs')
  expect(await logs.innerText()).toMatch(
    /Lines from bunyan are not listed\s+In development, give it/,
  )
  expect(await axeViolations(page)).toEqual([])
})

test('empty panels say how to fill them', async () => {
  const page = await openShop('/quiet')
  for (const [name, advice] of Object.entries({
    errors: 'An error that',
    logs: 'dump(',
    http: 'fetch',
  })) {
    expect(await (await openPanel(page, name)).innerText()).toContain(advice)
  }
})
