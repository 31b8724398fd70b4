import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'

const IMPORT = /\b(?:from|import|require)[\s(]+(?:\/\*.*?\*\/\s*)?['"`]([^'"`$]+)/g
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/
/** The modules through which a test starts a process, a browser or a server. */
const STARTS_PROGRAMS =
  /^(node:child_process|@hono\/node-server)$|\/scripts\/(chromium|firefox|servers)\.js$/

const dependenciesOf = (manifest) =>
  Object.keys(JSON.parse(readFileSync(manifest, 'utf8')).devDependencies)

function testsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : testsIn(path)
    return /\.test\.tsx?$/.test(path) ? [path] : []
  })
}

/** What a test imports, itself or through other files under test/. */
function importsOf(test) {
  const files = new Set([test])
  const specifiers = []
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      specifiers.push(specifier)
      const path = join(dirname(file), specifier)
      if (/^test\/.*\.[cm]?[jt]sx?$/.test(path) && existsSync(path)) files.add(path)
    }
  }
  return specifiers
}

/** The test files that start no server or other program, and import nothing from test/package.json. */
export function unitTests() {
  const inRoot = dependenciesOf('package.json')
  const heavy = dependenciesOf('test/package.json').filter((name) => !inRoot.includes(name))
  const isHeavy = (specifier) =>
    STARTS_PROGRAMS.test(specifier) || heavy.includes(PACKAGE_NAME.exec(specifier)?.[0])
  return testsIn('test').filter((test) => !importsOf(test).some(isHeavy))
}
