import { expect, test } from 'vitest'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'
import { useUpstream } from '../support/upstream.ts'

const newPage = useBrowser()
const upstream = useUpstream()
const HOSTILE = '</script><b id="probe">$&</b>'
const PAGE = '<!doctype html><html lang="en"><title>Chat</title><body><h1>Chat</h1></body>'

async function ask(messages) {
  const body = JSON.stringify({ model: 'mock-1', system: 'Be brief.', stream: true, messages })
  const headers = { 'content-type': 'application/json', 'x-api-key': 'canary-key-81c2d94e' }
  await (await fetch(`${upstream.url}/v1/messages`, { method: 'POST', headers, body })).text()
}

test.each(['light', 'dark'])('a tool loop and its bodies are drawn, in %s', async (colorScheme) => {
  const app = lanternApp().get('/', async (c) => {
    const question = { role: 'user', content: `do:tool 1 ${HOSTILE}` }
    const use = { type: 'tool_use', id: 'call_1', name: 'weather', input: { city: 'Oslo' } }
    const result = { type: 'tool_result', tool_use_id: 'call_1', content: 'sunny' }
    await ask([question])
    await ask([
      question,
      { role: 'assistant', content: [use] },
      { role: 'user', content: [result] },
    ])
    return c.html(PAGE)
  })
  const page = await newPage({ colorScheme })
  await page.goto((await serveApp(app)).url)

  const ai = await openPanel(page, 'ai')
  expect(await ai.locator('.metrics').innerText()).toMatch(
    /Input tokens\s+202\s+Output tokens\s+14/i,
  )
  await ai.locator('tbody tr').nth(1).locator('td').first().click()
  const turns = await ai.locator('.turns').innerText()
  for (const text of ['Be brief.', HOSTILE, 'calls weather', 'result of weather', 'Hello wörld 1'])
    expect(turns).toContain(text)
  expect(await axeViolations(page)).toEqual([])

  const http = await openPanel(page, 'http')
  await http.locator('tbody td').first().click()
  await http.getByRole('button', { name: 'Copy as cURL' }).waitFor()
  expect(await http.innerText()).toMatch(/LANTERN_X_API_KEY.*"Be brief\.".*event: message_start/s)
  expect(await axeViolations(page)).toEqual([])
  expect(await page.locator('#probe').count()).toBe(0)
})
