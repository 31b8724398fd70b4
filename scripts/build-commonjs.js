import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path/posix'

const RELATIVE_IMPORT = /['"](\.{1,2}\/[^'"]+)\.[jt]s['"]/g

/** The declaration files that these lead to, themselves included. */
function reachableFrom(entries) {
  const files = new Set(entries)
  for (const file of files) {
    const code = readFileSync(file, 'utf8').replace(/\/\*.*?\*\//gs, '')
    for (const [, path] of code.matchAll(RELATIVE_IMPORT)) {
      files.add(join(dirname(file), `${path}.d.ts`))
    }
  }
  return files
}

/** No import of the user's can reach the others, so they would only add to the package's size. */
function removeDeclarationsExcept(kept) {
  for (const folder of ['dist/src', 'dist/collectors']) {
    for (const name of readdirSync(folder, { recursive: true })) {
      const file = join(folder, name.replaceAll('\\', '/'))
      if (file.endsWith('.d.ts') && !kept.has(file)) rmSync(file)
    }
  }
}

/**
 * Writes `dist/cjs`. TypeScript lets a CommonJS file import only CommonJS declarations, so it has a
 * copy of those. The code is not copied: each entry point requires the ES module, so that a process
 * that both imports and requires Lantern has one instance of it.
 */
export function buildCommonJs() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
  const entries = Object.values(exports).filter((entry) => entry.require)
  const declarations = reachableFrom(entries.map((entry) => join(entry.default.types)))
  removeDeclarationsExcept(declarations)
  for (const file of declarations) cpSync(file, join('dist/cjs', relative('dist', file)))
  for (const entry of entries) {
    const file = entry.require.default
    const target = relative(dirname(file), entry.default.default)
    writeFileSync(file, `module.exports = require('${target}')\n`)
  }
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')
}
