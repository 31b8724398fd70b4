import { findProgram } from './programs.js'

/** The browser named by `FIREFOX_PATH`, else one on PATH or in macOS's Applications. */
export function findFirefox() {
  return (
    process.env.FIREFOX_PATH ||
    findProgram(['firefox-esr', 'firefox'], ['/Applications/Firefox.app/Contents/MacOS'])
  )
}
