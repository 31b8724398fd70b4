import { readFileSync, writeFileSync } from 'node:fs'

const DETECT = /(['"])\.\/detect\.js\1/

/**
 * Makes the built package find its runtime through `#runtime`, whose conditions are in package.json.
 * The sources keep a plain path, so that they run without a build.
 */
export function chooseRuntimeByCondition(dist = 'dist') {
  const file = `${dist}/src/runtime/index.js`
  const code = readFileSync(file, 'utf8')
  if (!DETECT.test(code)) throw new Error(`${file} does not import ./detect.js.`)
  writeFileSync(file, code.replace(DETECT, "'#runtime'"))
}
