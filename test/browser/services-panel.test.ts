import { createClient } from '@libsql/client'
import { NotFoundError } from 'hono-lantern/broker'
import { expect, it, onTestFinished } from 'vitest'
import { servicesCollector } from '../../collectors/services/index.ts'
import { brokerOf } from '../broker/harness.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const PROBE = '</script><b id="probe">$&</b>'

async function open(path, pageOptions?) {
  const app = lanternApp({
    collectors: { services: servicesCollector() },
    toolbar: { autoHide: false },
  })
  const db = createClient({ url: ':memory:' })
  onTestFinished(() => db.close())
  const album = {
    async page() {
      await Promise.all([1, 2, 3].map((id) => broker.service('album').find(id)))
      await broker
        .service('album')
        .cover(PROBE)
        .catch(() => {})
    },
    async find(id) {
      await db.execute({ sql: 'select ? as id', args: [id] })
      return { id, price: await broker.service('rates').current('EUR') }
    },
    cover: (name) => broker.service('files').read(name),
  }
  const broker = brokerOf([
    { id: 'album-cache', name: 'album', service: { warm() {} }, priority: 5 },
    {
      name: 'album',
      service: album,
      operations: {
        page: { contexts: ['http-get', 'cli'] },
        find: { params: ['id'], triggers: ['post'] },
      },
    },
    { name: 'rates', service: () => 1.08 },
    { name: 'files', service: { read: () => Promise.reject(new NotFoundError('No such file.')) } },
    { name: 'mail', factory: () => ({}) },
  ])
  app.get('/:page', async (c) => {
    if (c.req.param('page') === 'albums') await broker.service('album').context('http-get').page()
    return c.html('<!doctype html><html lang="en"><title>Albums</title><body></body></html>')
  })
  const page = await newPage(pageOptions)
  await page.goto((await serveApp(app)).url + path)
  return { page, panel: await openPanel(page, 'services') }
}

it('leads with the findings, and opens a call to its detail', async () => {
  const { page, panel } = await open('/albums')
  expect(await panel.locator('.finding strong').allInnerTexts()).toEqual([
    expect.stringMatching(/^files\.read failed, from services-panel\.test\.ts:\d+$/),
    expect.stringContaining('rates.current was called 3 times with the same arguments'),
  ])
  const found = ['album.find', 'rates.current']
  expect(await panel.locator('.service-call strong').allInnerTexts()).toEqual([
    'album.page',
    ...found,
    ...found,
    ...found,
    'album.cover',
    'files.read',
  ])
  await panel.getByRole('button', { name: 'Details' }).nth(1).click()
  const detail = await panel.locator('.detail').innerText()
  for (const text of [
    'album-cache skipped',
    'album#1 answered',
    'post.album.find',
    'select ? as id',
    '1.08',
  ]) {
    expect(detail).toContain(text)
  }
  await panel.getByRole('button', { name: 'Details' }).last().click()
  expect(await panel.locator('.detail').last().innerText()).toContain(PROBE)
  expect([await page.locator('#probe').count(), page.problems]).toEqual([0, []])
})

it('totals the operations, lists the registered services, and searches', async () => {
  const { panel } = await open('/albums')
  const rows = () => panel.locator('tbody tr').allInnerTexts()
  await panel.getByRole('button', { name: 'Registered' }).click()
  await expect.poll(rows).toContainEqual(expect.stringMatching(/mail.*not built yet/s))
  await panel.getByRole('button', { name: 'Operations' }).click()
  await panel.getByRole('searchbox').fill('FIND')
  await expect.poll(rows).toEqual([expect.stringMatching(/album\.find\s+3\s/)])
})

it.each([
  ['light', 1280],
  ['dark', 1280],
  ['light', 390],
])('is accessible in %s at %i px', async (colorScheme, width) => {
  const { page, panel } = await open('/albums', { colorScheme, viewport: { width, height: 800 } })
  await panel.getByRole('button', { name: 'Details' }).nth(1).click()
  for (const view of ['Calls', 'Operations', 'Registered']) {
    await panel.getByRole('group', { name: 'View' }).getByRole('button', { name: view }).click()
    expect(await axeViolations(page)).toEqual([])
  }
})

it('says how to fill it when it is empty, and lists what could be called', async () => {
  const { page, panel } = await open('/about')
  expect(await panel.innerText()).toContain('hono-lantern/broker')
  await expect.poll(() => panel.innerText()).toMatch(/Registered in the server now.*album-cache/is)
  expect(await panel.locator('tbody tr').count()).toBe(5)
  expect(await axeViolations(page)).toEqual([])
})
