import { readFileSync, writeFileSync } from 'node:fs'

const FILE = 'dist/src/runtime/index.js'
const DETECT = /(['"])\.\/detect\.js\1/

/**
 * Makes the built package find its runtime through `#runtime`, whose conditions are in package.json.
 * The sources keep a plain path, so that they run without a build.
 */
export function chooseRuntimeByCondition() {
  const code = readFileSync(FILE, 'utf8')
  if (!DETECT.test(code)) throw new Error(`${FILE} does not import ./detect.js.`)
  writeFileSync(FILE, code.replace(DETECT, "'#runtime'"))
}
