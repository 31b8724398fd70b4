import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import sharp from 'sharp'
import { describe, expect, test } from 'vitest'
import {
  beMember,
  expectEntry,
  fieldErrors,
  follow,
  logIn,
  submit,
  useDemo,
  useTab,
} from '../examples/visitor.ts'
import { openPanel } from '../support/toolbar.ts'

const tab = useTab()
const demo = useDemo()

const flashes = (page) => page.locator('main .flash, main form > [role="alert"]').allInnerTexts()
const panelText = async (page, name) => (await openPanel(page, name)).innerText()

describe('registration', () => {
  const SECRET = 'canary in the coal mine'
  async function register(fields) {
    const page = tab()
    await page.goto(`${demo.url}/login`)
    await follow(page, page.getByRole('banner').getByRole('link', { name: 'Join' }))
    const id = await submit(page, { Password: SECRET, 'Password again': SECRET, ...fields })
    return { page, id }
  }

  test('shows errors beside the fields, and the same errors in the toolbar', async () => {
    const fields = { Name: 'The Admin', Email: 'nobody', 'Password again': 'something else' }
    const { page, id } = await register(fields)
    const errors = {
      name: 'That name is kept for the staff.',
      email: 'That is not an email address.',
      passwordAgain: 'The two passwords differ.',
    }
    expect(await fieldErrors(page)).toEqual(errors)
    expect(await page.inputValue('#name')).toBe('The Admin')
    expect(await page.inputValue('#password')).toBe('')

    await expectEntry(page, 'request', 422)
    await expectEntry(page, 'validation', 3)
    const panel = await panelText(page, 'validation')
    for (const message of Object.values(errors)) expect(panel).toContain(message)
    expect(JSON.stringify(await demo.profile(id))).not.toMatch(/canary|something.else/)
  })

  test('refuses an address that has an account', async () => {
    const { page } = await register({ Name: 'Second Fox', Email: 'FOX@example.test' })
    expect(await fieldErrors(page)).toEqual({ email: 'That address has an account already.' })
    await expectEntry(page, 'visitor', 'Guest')
  })

  test('logs the new member in, and the POST is reachable from the page it led to', async () => {
    const { page, id } = await register({ Name: ' Demo <Ibis> ', Email: 'Ibis@Example.test' })
    expect(await flashes(page)).toEqual(['Welcome to Afterglow, Demo <Ibis>.'])
    await expectEntry(page, 'auth', 'Demo <Ibis>')

    await page.getByTitle('Redirected from POST /register').click()
    await page.getByRole('heading', { name: 'POST /register' }).waitFor()
    expect(await panelText(page, 'db')).toContain('insert into users')
    expect(await panelText(page, 'validation')).toContain('"ibis@example.test"')
    expect(await panelText(page, 'session')).toMatch(/memberId\s+added/)

    const post = await demo.profile((await demo.profile(id)).parentId)
    expect(post).toMatchObject({ status: 302, collectors: { db: { count: 1 } } })
    expect(JSON.stringify(post)).not.toMatch(/canary|scrypt\$/)
    expect(page.problems).toEqual([])
  })
})

describe('log-in', () => {
  const respondersOf = ({ collectors }) => collectors.services.calls[0].responders.map((r) => r.id)

  test.each(['dormouse@example.test', 'nobody@example.test'])(
    'a wrong password for %s stops at the first responder',
    async (email) => {
      const page = tab()
      const id = await logIn(page, demo.url, email, 'not the password')
      expect(await flashes(page)).toEqual(['The email address or the password is wrong.'])
      await expectEntry(page, 'db', 1)
      expect((await demo.profile(id)).collectors.services.calls[0].results).toHaveLength(1)
    },
  )

  test('the second responder refuses the inactive account that the page offers', async () => {
    const page = tab()
    await page.goto(`${demo.url}/login`)
    const offer = page.locator('.demo-accounts p', { hasText: 'inactive' })
    const [Email, Password] = await offer.locator('code').allInnerTexts()
    const id = await submit(page, { Email, Password })
    expect(await flashes(page)).toEqual(['This account is inactive.'])
    await expectEntry(page, 'visitor', 'Guest')
    await expectEntry(page, 'db', 2)
    expect(respondersOf(await demo.profile(id))).toEqual(['identity', 'status'])
  })

  test('a flash shows once, and a log-out ends the session', async () => {
    const page = tab()
    await logIn(page, demo.url, 'fox@example.test')
    expect(await flashes(page)).toEqual(['Welcome back, Demo Fox.'])
    await page.reload()
    expect(await flashes(page)).toEqual([])
    await expectEntry(page, 'auth', 'Demo Fox')
    await expectEntry(page, 'visitor', 'Member')
    await expectEntry(page, 'session', 1)

    await follow(page, page.getByRole('button', { name: 'Log out' }))
    expect(await flashes(page)).toEqual(['You are logged out.'])
    await expectEntry(page, 'visitor', 'Guest')
  })

  test('editing the session in the toolbar changes who is logged in', async () => {
    const page = tab()
    await beMember(page, demo.url, 'fox@example.test')
    await page.goto(`${demo.url}/tour`)
    const panel = await openPanel(page, 'session')
    await panel.getByRole('button', { name: 'Edit session' }).click()
    await panel.getByRole('button', { name: 'Edit memberId' }).click()
    await panel.getByLabel('Value as JSON').fill('4')
    const saved = page.waitForResponse((response) => response.request().method() === 'REPORT')
    await panel.getByRole('button', { name: 'Save' }).click()
    await saved
    await page.reload()
    await expectEntry(page, 'auth', 'Demo Lynx')
  })

  test('a console command ends a session, and its profile arrives live', async () => {
    const page = tab()
    await beMember(page, demo.url, 'wren@example.test')
    await page.goto(`${demo.url}/tour`)
    await openPanel(page, 'request')
    const result = await demo.run(['user', 'deactivate', 'wren@example.test']).ended
    expect(result).toEqual({ code: 0, stdout: 'Demo Wren can no longer log in.\n', stderr: '' })

    await page.locator('.request-row', { hasText: 'CLI user deactivate' }).click()
    await page.getByRole('heading', { name: 'CLI user deactivate' }).waitFor()
    expect(await panelText(page, 'db')).toContain('update users set active')
    await page.reload()
    await expectEntry(page, 'visitor', 'Guest')
  })
})

describe('the gallery', () => {
  /** By its path, since Playwright takes seconds to hand a page megabytes from memory. */
  function file(bytes) {
    const path = join(demo.data, 'picture.png')
    writeFileSync(path, bytes)
    return [path]
  }
  const storedFiles = () => readdirSync(join(demo.data, 'pictures')).length
  async function uploadPage() {
    const page = tab()
    await beMember(page, demo.url, 'otter@example.test')
    await page.goto(demo.url)
    await follow(page, page.getByRole('link', { name: 'Share a picture' }))
    return page
  }
  const png = () =>
    sharp({ create: { width: 900, height: 300, channels: 3, background: 'teal' } })
      .png()
      .toBuffer()

  test('sends a guest to log in before an upload', async () => {
    const page = tab()
    await page.goto(`${demo.url}/media/upload`)
    expect(page.url()).toBe(`${demo.url}/login`)
    expect(await flashes(page)).toEqual(['Log in to share a picture.'])
  })

  test('an upload gets a full view, and a 75 × 75 thumbnail in the list', async () => {
    const page = await uploadPage()
    const sizeOf = (image) =>
      image.evaluate((it) => it.decode().then(() => [it.naturalWidth, it.naturalHeight]))
    await submit(page, { Title: 'All teal', Picture: file(await png()) })
    expect(page.url()).toBe(`${demo.url}/media/show/26`)
    expect(await flashes(page)).toEqual(['Your picture is in the gallery.'])
    expect(await sizeOf(page.getByAltText('All teal'))).toEqual([900, 300])

    await page.getByTitle('Redirected from POST /media/upload').click()
    await page.getByRole('heading', { name: 'POST /media/upload' }).waitFor()
    expect(await panelText(page, 'time')).toContain('resize: thumbnail')

    await page.goto(`${demo.url}/media`)
    const thumbnail = page.getByRole('link', { name: 'All teal' }).locator('img')
    expect(await thumbnail.getAttribute('src')).toBe('/media/image/26/thumbnail')
    expect(await sizeOf(thumbnail)).toEqual([75, 75])
    expect(page.problems).toEqual([])
  })

  test('a file that is no picture, or too large, gets a form error and is not kept', async () => {
    const page = await uploadPage()
    const before = storedFiles()
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
    const cases = [
      [Buffer.from('Only words.'), /not a JPEG/],
      [Buffer.from(svg), /not a JPEG/],
      [(await png()).subarray(0, 400), /not a JPEG/],
      [Buffer.alloc(4 * 2 ** 20 + 1), /too large/],
      [Buffer.alloc(9 * 2 ** 20), /too large/],
      [undefined, /Choose a picture/],
    ]
    for (const [bytes, message] of cases) {
      await submit(page, { Title: 'No good', Picture: bytes ? file(bytes) : [] })
      expect(await fieldErrors(page)).toEqual({ file: expect.stringMatching(message) })
      await expectEntry(page, 'request', 422)
    }
    expect(storedFiles()).toBe(before)
  })

  test("a like goes through the broker's routes, and is listed under the page", async () => {
    const page = tab()
    await beMember(page, demo.url, 'fox@example.test')
    await page.goto(`${demo.url}/media/show/1`)
    const heart = page.locator('[data-like]')
    const likes = Number(await heart.innerText())
    await heart.click()
    await page.locator('[data-like][aria-pressed="true"]').waitFor()
    expect(Number(await heart.innerText())).toBe(likes + 1)

    await openPanel(page, 'request')
    await page.locator('.nested .request-row', { hasText: 'POST /rpc/like/toggle/1' }).click()
    await page.getByRole('heading', { name: 'POST /rpc/like/toggle/1' }).waitFor()
    expect(await panelText(page, 'services')).toMatch(/like\.toggle.*picture\.find/s)
    expect(await panelText(page, 'visitor')).toContain('Demo Fox')
  })
})
