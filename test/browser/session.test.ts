import { expect, test } from 'vitest'
import { LIBRARIES, shop } from '../collectors/session/shop.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const HOSTILE = '</script><b id="probe">$&</b>'

async function openShop(library, { prepare = (_app) => {}, ...settings } = {}) {
  const { app, ran } = shop(library, { base: '/admin', ...settings })
  prepare(app)
  const { url } = await serveApp(app)
  const page = await newPage()
  const data = { user: { name: 'Ann', password: 'keep-me-as-i-am' }, cart: [1, 2], note: HOSTILE }
  await page.request.post(`${url}/admin/save`, { data })
  await page.goto(`${url}/admin/page`)
  const panel = await openPanel(page, 'session')
  const press = (name) => panel.getByRole('button', { name, exact: true }).click()
  return {
    url,
    page,
    panel,
    ran,
    press,
    said: (text) => panel.getByRole('status').getByText(text).waitFor(),
    stored: async () => (await page.request.get(`${url}/admin/load`)).json(),
    async save(json, name?) {
      if (name) await panel.getByLabel('Name', { exact: true }).fill(name)
      await panel.getByLabel('Value as JSON').fill(json)
      await press('Save')
    },
  }
}

test.each(Object.keys(LIBRARIES))(
  '%s is edited under a path, without a reload',
  async (library) => {
    const { page, panel, ran, press, save, said, stored } = await openShop(library)
    ran.length = 0
    await press('Edit session')
    await press('Add')
    await save('0', 'visits')
    await said('Saved visits')
    await panel.getByRole('button', { name: /^user/ }).click()
    await press('Edit user.name')
    expect(await panel.getByLabel('Value as JSON').inputValue()).toBe('"Ann"')
    await save('""')
    await said('Saved user.name')
    await press('Add to cart')
    await save('false')
    await said('Saved cart.2')
    await press('Delete cart.0')
    await said('Deleted cart.0')
    expect(ran).toEqual([])
    expect(await stored()).toEqual({
      user: { name: '', password: 'keep-me-as-i-am' },
      cart: [2, false],
      note: HOSTILE,
      visits: 0,
    })

    await press('Clear')
    await press('Clear all')
    await panel.getByText('The session is empty.').waitFor()
    expect(await stored()).toEqual({})
    expect(page.problems).toEqual([])
  },
)

test('a mistake keeps what was typed and says what is wrong, accessibly', async () => {
  const { page, panel, press, save, stored } = await openShop('hono-sessions in a cookie')
  expect(await panel.innerText()).toContain(HOSTILE)
  expect(await page.locator('#probe').count()).toBe(0)
  expect(await axeViolations(page)).toEqual([])
  const before = await stored()

  await press('Edit session')
  await press('Edit user')
  const field = panel.getByLabel('Value as JSON')
  expect(await field.inputValue()).toBe('')
  for (const [typed, problem] of [
    ['Ann', 'That is not JSON'],
    ['{"password":"[masked]"}', 'would overwrite the real value'],
    [JSON.stringify('x'.repeat(5000)), 'no cookie over 4 KB'],
  ]) {
    await save(typed)
    await panel.getByRole('alert').getByText(problem).waitFor()
    expect(await field.inputValue()).toBe(typed)
  }
  expect(await axeViolations(page)).toEqual([])
  await field.press('Escape')
  await field.waitFor({ state: 'detached' })
  expect(await panel.isVisible()).toBe(true)
  expect(await stored()).toEqual(before)
})

test('changes, a read-only session and no session each explain themselves', async () => {
  const prepare = (app) =>
    app.get('/admin/change', (c) => {
      c.get('session').set('cart', [])
      c.get('session').flash('notice', 'Emptied')
      return c.html('<body>Changed</body>')
    })
  const settings = {
    prepare,
    collector: { editable: false },
    options: { toolbar: { autoHide: false } },
  }
  const { url, page } = await openShop('hono-sessions on the server', settings)
  await page.goto(`${url}/admin/change`)
  const panel = await openPanel(page, 'session')
  await panel.getByText('This request changed 2 values').waitFor()
  expect(await panel.innerText()).toMatch(/flash set[\s\S]*Emptied[\s\S]*Read-only/)
  expect(await panel.getByRole('button', { name: 'Edit session' }).count()).toBe(0)
  expect(await axeViolations(page)).toEqual([])

  await page.goto(`${url}/outside`)
  await (await openPanel(page, 'session')).getByText('This request had no session').waitFor()
})
