import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { app } from '../../examples/collectors/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()

test('the docs show the example files as they are', () => {
  const docs = readFileSync('docs/collectors.md', 'utf8')
  const files = readdirSync('examples/collectors').filter((name) => name !== 'app.ts')
  expect(files).toHaveLength(5)
  for (const name of files)
    expect(docs).toContain(readFileSync(`examples/collectors/${name}`, 'utf8'))
})

test('each example gives its entry and its panel', async () => {
  const site = await serveApp(app)
  const page = await newPage()
  const toolbar = page.locator('lantern-toolbar')
  await page.goto(site.url)

  await openPanel(page, 'user')
  await toolbar.getByText('"demo"').waitFor()
  await openPanel(page, 'cart')
  await toolbar.getByRole('cell', { name: 'Teapot' }).waitFor()
  await openPanel(page, 'mail')
  await toolbar.getByRole('cell', { name: 'demo@shop.test' }).waitFor()

  await openPanel(page, 'flags')
  await toolbar.getByRole('button', { name: 'Off' }).click()
  await toolbar.getByRole('button', { name: 'On', exact: true }).waitFor()
  expect(await axeViolations(page)).toEqual([])
  expect(await (await site.fetch('/')).text()).toContain('New checkout')
  expect(page.problems).toEqual([])
})
