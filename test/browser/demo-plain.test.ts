import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { ROOT, runNode } from '../examples/programs.ts'
import { expectEntry } from '../examples/visitor.ts'
import { useBrowser } from '../support/browser.ts'
import { openPanel } from '../support/toolbar.ts'

const MAIN = 'examples/plain/main.ts'
const lines = readFileSync(join(ROOT, MAIN), 'utf8').trimEnd().split('\n')
const newPage = useBrowser()

test('the plain example is short, and uses neither MVC nor the broker', () => {
  expect(lines.length).toBeLessThan(40)
  expect(lines.filter((line) => line.includes('hono-lantern'))).toEqual([
    "import { lantern } from 'hono-lantern'",
  ])
})

test('its page shows its query and the line, and a JSON request appears live', async () => {
  const example = runNode(['--import', 'tsx', MAIN], { env: { PORT: '0' } })
  onTestFinished(example.stop)
  const url = await example.address()
  const page = await newPage()
  await page.goto(url)
  await expectEntry(page, 'request', 200)
  await expectEntry(page, 'db', 1)
  const panel = await (await openPanel(page, 'db')).innerText()
  expect(panel).toContain('select id, text from notes order by id')
  expect(panel).toContain(`main.ts:${lines.findIndex((line) => line.includes('order by id')) + 1}`)

  const response = await fetch(`${url}/notes/2`)
  expect(await response.json()).toEqual({ id: 2, text: 'Click the query count' })
  const id = response.headers.get('x-lantern-profile')
  await page.locator(`[data-profile="${id}"]`, { hasText: '1 query' }).waitFor()
  expect(page.problems).toEqual([])
})
