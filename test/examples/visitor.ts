import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launchChromium } from '../../scripts/chromium.js'
import { watchProblems } from '../support/browser.ts'
import { ROOT, startDemo } from './programs.ts'

export const PASSWORD = 'demo-password'

/** Runs the demo for this file's tests. */
export function useDemo() {
  const demo = {
    api: async (path) => (await fetch(`${demo.url}/_lantern/api/${path}`)).json(),
    profile: (id) => demo.api(`profiles/${id}`),
  }
  beforeAll(async () => {
    Object.assign(demo, await startDemo())
  })
  afterAll(() => demo.stop?.())
  return demo
}

/**
 * Gives a function for this file's one tab, which is a new guest's in each test. A page for each
 * test would start a process and fetch the toolbar and the pictures every time.
 */
export function useTab() {
  let browser
  let page
  beforeAll(async () => {
    browser = await launchChromium()
    page = watchProblems(await browser.newPage({ viewport: { width: 1280, height: 800 } }))
  })
  afterEach(async () => {
    // The icon is of the demo's origin, and has no toolbar that could write to the storage again.
    if (page.url().startsWith('http')) {
      await page.goto(new URL('/assets/icon.svg', page.url()).href)
      await page.evaluate(() => [localStorage, sessionStorage].map((storage) => storage.clear()))
    }
    await page.context().clearCookies()
    page.problems.length = 0
  })
  afterAll(() => browser?.close())
  return () => page
}

/** Clicks a link or a button of the page, and gives the id of the profile of where it led. */
export async function follow(page, target) {
  const [response] = await Promise.all([page.waitForNavigation(), target.click()])
  return response.headers()['x-lantern-profile']
}

/** Fills in the page's form by its labels, and sends it. */
export async function submit(page, fields) {
  const form = page.locator('main form')
  for (const [label, value] of Object.entries(fields)) {
    const input = form.getByLabel(label, { exact: true })
    await (typeof value === 'string' ? input.fill(value) : input.setInputFiles(value))
  }
  return follow(page, form.getByRole('button').last())
}

export async function logIn(page, url, email, password = PASSWORD) {
  await page.goto(`${url}/login`)
  return submit(page, { Email: email, Password: password })
}

/** Logs in without loading a page, for a test that is about something else. */
export async function beMember(page, url, email) {
  const form = { email, password: PASSWORD }
  await page.request.post(`${url}/login`, { form, headers: { origin: url }, maxRedirects: 0 })
}

/** The errors beside the form's fields, by field, found as a screen reader finds them. */
export function fieldErrors(page) {
  return page.$$eval('main [aria-invalid]', (inputs) =>
    Object.fromEntries(
      inputs.map((input) => [
        input.name,
        document.getElementById(input.getAttribute('aria-describedby').split(' ').at(-1))
          .textContent,
      ]),
    ),
  )
}

/** Waits until the bar shows this value for an entry. */
export async function expectEntry(page, name, value) {
  const shown = () =>
    page
      .locator(`[data-entry="${name}"] :is(.badge, b)`)
      .first()
      .evaluate((figure) => [...figure.childNodes].find((node) => node.nodeType === 3)?.data)
  await expect.poll(shown, { message: `the ${name} entry` }).toBe(String(value))
}

/** Such as `like-service.ts:19`, for the line of a module's file that has this text. */
export function placeOf(file, text) {
  const lines = readFileSync(join(ROOT, 'examples/community/modules', file), 'utf8').split('\n')
  return `${file.split('/').at(-1)}:${lines.findIndex((line) => line.includes(text)) + 1}`
}
