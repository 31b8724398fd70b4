import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { packageFolder } from '../../support/packages.ts'
import { scratchFolder } from './harness.ts'

export const path = (name) => fileURLToPath(new URL(name, import.meta.url))

export const BUNDLE = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  banner: {
    js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
  },
}

let lantern

/**
 * An app in a folder of its own, whose `hono-lantern` also exports `fixtures/report.ts`. `files`
 * gives texts by path. `links` names real packages, and `copies` gives the folders of aliased ones.
 */
export async function writeApp(files, { links = [], copies = {} } = {}) {
  const contents = `export * from './fixtures/report.ts'
    export * from '../../../collectors/db/index.ts'
    export { lantern, memoryStore } from '../../../src/index.ts'`
  lantern ??= build({ ...BUNDLE, stdin: { contents, resolveDir: path('.') }, write: false })
  const folder = scratchFolder()
  const place = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    return join(folder, name)
  }
  const all = {
    'node_modules/hono-lantern/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/hono-lantern/index.js': (await lantern).outputFiles[0].text,
    ...files,
  }
  for (const [name, text] of Object.entries(all)) writeFileSync(place(name), text)
  for (const name of links)
    symlinkSync(packageFolder(name), place(`node_modules/${name}`), 'junction')
  for (const [name, from] of Object.entries(copies)) {
    cpSync(from, place(`node_modules/${name}`), { recursive: true })
  }
  return folder
}

/** What a script printed last, as JSON, and the lines of its stderr. */
export async function runNode(args, cwd?) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd })
  const printed = JSON.parse(stdout.trim().split('\n').at(-1))
  return { printed, warnings: stderr.split('\n').filter(Boolean) }
}
