import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { transformSync } from 'esbuild'
import { afterAll, expect, test } from 'vitest'
import { blocksOf, PAGES } from './blocks.ts'

// CONTRIBUTING.md says how to give a block its context.

/** JavaScript has no annotations to give its parameters. */
const UNTYPED_PARAMETER = /\.jsx?\(\d+,\d+\): error TS70(06|19|31)/

// Under test/, so that a block finds the packages of both manifests.
mkdirSync('test/.scratch', { recursive: true })
const folder = resolve(mkdtempSync('test/.scratch/docs-'))
afterAll(() => rmSync(folder, { recursive: true, force: true }))

const blocks = PAGES.flatMap((page) => blocksOf(page))
const blockWith = (page, text) =>
  blocks.find((block) => block.page === page && block.code.includes(text))

function run({ file, source, extension }) {
  const settings = {
    loader: extension,
    target: 'es2022',
    jsx: 'automatic',
    jsxImportSource: 'hono/jsx',
  }
  writeFileSync(join(folder, `${file}.mjs`), transformSync(source, settings).code)
  return import(join(folder, `${file}.mjs`))
}

test('every block compiles under strict', () => {
  const wrong = blocksOf('wrong.md', '\n```ts\nlantern({ strict: null })\n```\n')
  for (const { file, source } of [...blocks, ...wrong]) writeFileSync(join(folder, file), source)
  const context = resolve('test/docs/context')
  const config = {
    extends: resolve('tsconfig.json'),
    compilerOptions: {
      allowJs: true,
      checkJs: true,
      noUncheckedIndexedAccess: false,
      rootDirs: [folder, join(context, 'files')],
    },
    include: [...[...blocks, ...wrong].map(({ file }) => file), context],
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config))
  const compiler = ['node_modules/typescript/bin/tsc', '-p', folder, '--pretty', 'false']
  const errors = spawnSync(process.execPath, compiler, { encoding: 'utf8' })
    .stdout.split('\n')
    .filter((line) => /^\S/.test(line) && !UNTYPED_PARAMETER.test(line))
    .map((line) =>
      line.replace(
        /^.*\/(.+)~\d+\.\w+\((\d+),\d+\)/,
        (_, page, at) => `${page.replaceAll('~', '/')}:${at}`,
      ),
    )
  expect(blocks.length).toBeGreaterThan(40)
  expect(errors).toEqual([expect.stringMatching(/^wrong\.md:3: error/)])
})

test.each(blocks.filter(({ canRun }) => canRun))('the block at $page:$line runs', async (block) => {
  await expect(run(block)).resolves.toBeDefined()
})

test("the broker's guard refuses a caller who is not known to be an admin", async () => {
  await run(blockWith('docs/broker.md', 'isAdmin'))
  const users = (await import('./context/broker.ts')).broker.service('user').context('cli')
  for (const identity of [undefined, {}]) {
    await expect(users.withIdentity(identity).create('ada')).rejects.toThrow('Permission denied')
  }
  expect(await users.withIdentity({ admin: true }).create('ada')).toMatchObject({ name: 'ada' })
})

test("the cycle's listeners let the log-in page, a redirect and a command through", async () => {
  await run(blockWith('docs/mvc.md', 'X-Served-By'))
  const { application } = await import('./context/mvc.ts')
  const ask = async (path, headers = {}) => {
    const response = await application.app.request(path, { headers })
    return [response.status, response.headers.get('location'), response.headers.get('x-served-by')]
  }
  expect(await ask('/away')).toEqual([302, '/login', 'shop'])
  expect(await ask('/login')).toEqual([200, null, 'shop'])
  expect(await ask('/away', { 'x-user': 'ada' })).toEqual([302, 'http://shop.test/', 'shop'])
  expect(await application.run(['exit'])).toBe(3)
})
