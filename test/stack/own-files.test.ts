import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { Hono } from 'hono'
import { profile } from 'hono-lantern/testing'
import { afterAll, expect, test } from 'vitest'
import { isDispatcher, isUserFile } from '../../src/stack/own-files.ts'
import { scratchFolder } from '../support/scratch.ts'

const dir = scratchFolder(afterAll)
const ownFiles = ['src', 'collectors'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => resolve(folder, name)),
)

test("no file of ours is the user's, but one beside our folders is", () => {
  expect(ownFiles.length).toBeGreaterThan(100)
  expect(ownFiles.filter(isUserFile)).toEqual([])
  expect(
    ['examples/src/app.ts', 'src-app/app.ts'].map((file) => isUserFile(resolve(file))),
  ).toEqual([true, true])
})

test('the file that calls the handlers is known wherever it is, as source and installed', async () => {
  await profile(
    new Hono().get('/', (c) => c.text('ok')),
    '/',
  )
  const chain = ownFiles.find((file) => readFileSync(file, 'utf8').includes('class HandlerChain'))
  expect(ownFiles.filter(isDispatcher)).toEqual([chain])
  const built = relative('.', chain).replace(/\.ts$/, '.js')
  expect(isDispatcher(join('/app/node_modules/hono-lantern/dist', built))).toBe(true)
})

test("a bundle with no source map in the app's own src/ claims only itself", () => {
  const [outfile, sibling] = ['bundle.mjs', 'routes.mjs'].map((name) => join(dir, 'src', name))
  const contents = `import { isUserFile } from './src/stack/own-files.ts'
console.log(JSON.stringify(process.argv.slice(1).map(isUserFile)))`
  const stdin = { contents, resolveDir: resolve('.') }
  buildSync({ stdin, outfile, bundle: true, platform: 'node', format: 'esm', logLevel: 'error' })
  const output = execFileSync(process.execPath, [outfile, sibling], { encoding: 'utf8' })
  expect(JSON.parse(output)).toEqual([false, true])
})
