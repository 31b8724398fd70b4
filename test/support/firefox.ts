import puppeteer from 'puppeteer-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { findFirefox } from '../../scripts/firefox.js'

/** What Firefox would fetch for itself. Puppeteer's own profile turns off updates and telemetry. */
const NO_BACKGROUND_NETWORK = {
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.topsites.contile.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // No name is looked up, so whatever is left has nowhere to go. The tests use addresses.
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
}

/** As `useBrowser`, but with Puppeteer's pages: Playwright drives only its own build of Firefox. */
export function useFirefox() {
  let browser
  beforeAll(async () => {
    browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: findFirefox(),
      extraPrefsFirefox: NO_BACKGROUND_NETWORK,
      defaultViewport: { width: 1280, height: 800 },
      timeout: 90_000,
    })
  })
  afterAll(() => browser?.close())
  return async function newPage() {
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    page.problems = []
    page.on(
      'pageerror',
      ({ message }) => message.includes('/favicon.ico') || page.problems.push(message),
    )
    return page
  }
}
