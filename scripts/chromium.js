import { createRequire } from 'node:module'
import { findProgram } from './programs.js'

const requireFromTests = createRequire(new URL('../test/package.json', import.meta.url))
const { chromium } = requireFromTests('playwright-core')

/** Chromium with no windows of its own to draw. It opens a page in half the time. */
export const HEADLESS_SHELL = 'chromium-headless-shell'

/** The browser named by `CHROMIUM_PATH`, else one on PATH, else Playwright's own. */
export function findChromium() {
  return (
    process.env.CHROMIUM_PATH ||
    findProgram(['chromium', 'chromium-browser', 'google-chrome', chromium.executablePath()])
  )
}

/** It prefers the headless shell, which has no back/forward cache. */
export function launchChromium(args = []) {
  const shell = !process.env.CHROMIUM_PATH && findProgram([HEADLESS_SHELL])
  const executablePath = shell || findChromium()
  return chromium.launch({ executablePath, args: ['--disable-quic', ...args] })
}
