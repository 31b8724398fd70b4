import { chromium } from 'playwright-core'
import { findProgram } from './programs.js'

/** The browser named by `CHROMIUM_PATH`, else one on PATH, else Playwright's own. */
export function findChromium() {
  return (
    process.env.CHROMIUM_PATH ||
    findProgram(['chromium', 'chromium-browser', 'google-chrome', chromium.executablePath()])
  )
}

export function launchChromium(args = []) {
  return chromium.launch({ executablePath: findChromium(), args: ['--disable-quic', ...args] })
}
