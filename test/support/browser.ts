import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { launchChromium } from '../../scripts/chromium.js'

/** Gathers the page's uncaught errors and console errors in `page.problems`. */
export function watchProblems(page) {
  page.problems = []
  page.on('pageerror', (error) => page.problems.push(error.message))
  page.on('console', (message) => {
    const isFavicon = message.location().url.endsWith('/favicon.ico')
    if (message.type() === 'error' && !isFavicon) page.problems.push(message.text())
  })
  return page
}

/**
 * Starts Chromium for this file, and returns a function that opens a page for the current test.
 * `page.problems` gathers the page's uncaught errors and console errors.
 */
export function useBrowser(args = []) {
  let browser
  beforeAll(async () => {
    browser = await launchChromium(args)
  })
  afterAll(() => browser?.close())
  return async function newPage(options = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options })
    onTestFinished(() => context.close())
    return watchProblems(await context.newPage())
  }
}
