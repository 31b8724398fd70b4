import { upgradeWebSocket } from '@hono/node-server'
import { fileStore } from 'hono-lantern'
import { expect, test } from 'vitest'
import { WebSocketServer } from 'ws'
import { main } from '../../src/cli/main.ts'
import { neverSlow } from '../report/runs.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()
const PATIENT = { timeout: 20_000 }
/** It has no doctype, so the browser draws it in quirks mode. */
const PAGE = `<body><h1>Chat</h1><script>
  const socket = new WebSocket('ws://' + location.host + '/chat')
  socket.onopen = () => {
    for (let n = 0; n <= 55; n++) socket.send(JSON.stringify({ type: 'ping', bad: n === 55 }))
  }
</script></body>`

test('a chatty socket is folded, and its failure shows in the bar and in both lists', async () => {
  const dir = scratchFolder()
  const app = lanternApp({ store: fileStore({ dir }), collectors: neverSlow() })
  app.get('/', (c) => c.html(PAGE))
  app.get('/quiet', (c) => c.html('<body>Quiet</body>'))
  const events = {
    onOpen: (_event, ws) => ws.send('welcome'),
    onMessage({ data }) {
      if (JSON.parse(data).bad) throw new Error('Bad ping')
    },
    onError() {},
  }
  app.get(
    '/chat',
    upgradeWebSocket(() => events),
  )
  const site = await serveApp(app, {
    websocket: { server: new WebSocketServer({ noServer: true }) },
  })
  const page = await newPage()
  await page.goto(site.url)

  const item = page.locator('[data-entry="view:socket"].error')
  await expect.poll(() => item.allTextContents(), PATIENT).toEqual(['1 failed WS /chat, error'])
  await item.click()
  await page.getByText('Error: Bad ping').first().waitFor()
  const messages = page.locator('.nested .request-row', { hasText: 'WS ping' })
  const toggle = page.getByRole('button', { name: '50 quiet messages' })
  await toggle.waitFor()
  expect(await messages.allTextContents()).toEqual([expect.stringMatching(/^500/)])
  expect(await axeViolations(page)).toEqual([])
  await toggle.click()
  await expect.poll(() => messages.count()).toBe(51)

  await page.locator('.request-row', { hasText: 'GET /chat' }).click()
  const panel = await openPanel(page, 'websocket')
  const [own, inherited] = await panel
    .locator('table')
    .evaluate((table) => [table, table.parentElement].map((it) => getComputedStyle(it).fontSize))
  expect(own).toBe(inherited)

  const list = async (...args) => (await main(['list', ...args, '--dir', dir], '.')).stdout
  await expect
    .poll(list, PATIENT)
    .toMatch(
      /^- \w+ WS ping → 500 .*, on socket (\w+) \/chat: .*Bad ping.*\n- \1 GET \/chat .*\n {2}- 50 messages with no finding.*\n- \w+ GET \/ /m,
    )
  expect(JSON.parse(await list('--kind', 'message', '--json')).total).toBe(51)

  await page.goto(`${site.url}/quiet`)
  await page.locator('[data-connection="Live"], [data-connection="Polling"]').waitFor()
  expect(await item.count()).toBe(0)
})
