import { html } from 'hono/html'
import { view } from 'hono-lantern/mvc'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { AlbumController, serveProfiled, shop } from '../mvc/harness.ts'
import { lanternApp } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'
import { axeViolations, openPanel } from '../support/toolbar.ts'

const newPage = useBrowser()

const schema = z.object({
  name: z.string().min(1, 'Give a name'),
  email: z.string().trim().pipe(z.email('That is not an email address')),
  age: z.coerce.number(),
  password: z.string().min(4, 'Use at least 4 characters'),
})

class SignUp extends AlbumController {
  async indexAction({ c, form, application }) {
    await application.broker.service('user').count()
    await form(schema, c.req.query())
    return view('album/index', { title: 'Sign up' })
  }
}

const users = {
  name: 'users',
  config: {
    mail: { host: 'smtp.example.test', password: 'hunter2', port: 25 },
    container: { factories: { db: () => ({}), users: (container) => [container.get('db')] } },
    controllers: {
      factories: { 'sign-up': (container) => container.get('users') && new SignUp() },
    },
    services: { user: { name: 'user', service: { count: () => 1 } } },
    views: { layout: ({ content }) => html`<!doctype html><title>Shop</title>${content}` },
  },
  onBootstrap({ events, broker }) {
    events.on('route', function pickLanguage() {}, 10)
    broker.events.on('init.*.*', function checkAccess() {})
    events.on('render', function fromCache({ c }) {
      return c.req.query('cached') && c.html('<!doctype html><title>Cached</title>')
    })
  },
}

async function visit(path, colorScheme) {
  const { site } = await serveProfiled({ mail: { host: 'localhost' } }, { modules: [shop, users] })
  const page = await newPage({ colorScheme })
  await page.goto(site.url + path)
  return page
}

async function expectSound(page) {
  expect(await axeViolations(page)).toEqual([])
  expect(page.problems).toEqual([])
}

describe.each(['light', 'dark'])('in %s', (colorScheme) => {
  test('the events panel says who answered, and opens to the listeners', async () => {
    const page = await visit('/any/sign-up?cached=1', colorScheme)
    const panel = await openPanel(page, 'events')
    expect(await panel.locator('.finding').innerText()).toMatch(
      /fromCache answered render, from mvc-panels\.test\.ts:\d+/,
    )
    await panel.getByText('init.user.count').click()
    expect(await panel.locator('.detail').innerText()).toMatch(/checkAccess\s+on init\.\*\.\*/)
    await expectSound(page)
    await page.goto(new URL('/any/albun', page.url()).href)
    expect(await (await openPanel(page, 'events')).locator('.finding').innerText()).toMatch(
      /controller-not-found\s+There is no controller "albun". Did you mean "album"\?/,
    )
  })

  test('the validation panel shows errors beside fields, then what was cleaned', async () => {
    const page = await visit(
      '/any/sign-up?name=<b>Ada</b>&email=ada&age=36&password=abc',
      colorScheme,
    )
    const rowOf = async (name) =>
      (await openPanel(page, 'validation')).locator('tr', { hasText: name }).innerText()
    expect(await rowOf('email')).toMatch(/"ada"\s+That is not an email address/)
    expect(await rowOf('<b>Ada</b>')).toContain('no error')
    expect(await rowOf('password')).not.toContain('abc')
    await expectSound(page)
    await page.goto(
      new URL('?name=Ada&email=+ada@example.test&age=36&password=abcd&x=1', page.url()).href,
    )
    expect(await rowOf('email')).toMatch(/" ada@example.test"\s+"ada@example.test"/)
    await expectSound(page)
  })

  test('the config panel searches settings, sources, routes and the environment', async () => {
    const page = await visit('/any/sign-up', colorScheme)
    const panel = await openPanel(page, 'config')
    const expectations = [
      ['Settings', 'mail', /host: "localhost"/],
      ['Sources', 'mail', /mail\.host\s+localhost\s+inline config\s+over module users/],
      ['Modules', undefined, /lantern\s+strict\s+shop\s+users.*db\s+container\s+users/s],
      ['Routes', 'a', /\/any\/:controller\s+this request/],
      ['Environment', 'node_env', /NODE_ENV\s+development.*first request/s],
    ]
    for (const [part, query, text] of expectations) {
      await panel.getByRole('button', { name: part }).first().click()
      if (query) await panel.getByRole('searchbox').fill(query)
      await expect.poll(() => panel.innerText()).toMatch(text)
      expect(await panel.innerText()).not.toContain('hunter2')
      await expectSound(page)
    }
  })
})

test('in a plain app each panel says how to fill it', async () => {
  const app = lanternApp({ toolbar: { autoHide: false } }).get('/', (c) => c.html('<p>Hi'))
  const page = await newPage()
  await page.goto((await serveApp(app)).url)
  expect(await (await openPanel(page, 'events')).innerText()).toContain('No events')
  expect(await (await openPanel(page, 'validation')).innerText()).toContain('zValidator()')
  const config = await openPanel(page, 'config')
  expect(await config.innerText()).toContain('this request')
  await config.getByRole('button', { name: 'Settings' }).click()
  await config.getByText('lantern({ config })').waitFor()
  await expectSound(page)
})

test('the request panel names the route, controller, action and views', async () => {
  const page = await visit('/any/sign-up', 'light')
  const panel = await openPanel(page, 'request')
  expect(await panel.locator('.finding-text').innerText()).toMatch(
    /^sign-up\.index answered with 200, but has \d warnings?\nRoute any · Views album\/index, layout$/,
  )
  await panel.getByRole('button', { name: 'Routing' }).click()
  await expect
    .poll(() => panel.locator('.pairs > div').allTextContents())
    .toEqual(['Route/any/sign-up', 'Route nameany', 'Controllersign-up', 'Actionindex'])
  await panel.getByRole('button', { name: 'Variables' }).click()
  expect(await panel.locator('.section', { hasText: 'View album/index' }).textContent()).toContain(
    'title: "Sign up"',
  )
  await expectSound(page)
})
