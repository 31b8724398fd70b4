import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { BUNDLE, runNode, writeApp } from '../db/app-process.ts'

const main = (head) => `${head}
  import { createRequire } from 'node:module'
  import { Hono } from 'hono'
  import { lantern, memoryStore } from 'hono-lantern'
  const app = new Hono().use(lantern({ enabled: true, store: memoryStore() }))
  const id = (await app.request('/')).headers.get('x-lantern-profile')
  const { collectors } = await (await app.request('/_lantern/api/profiles/' + id)).json()
  const loaded = Object.keys(createRequire(import.meta.url).cache).filter((it) => /redis/.test(it))
  console.log(JSON.stringify({ unread: collectors.cache.unread, loaded }))`

const LINKS = ['hono', 'ioredis', 'redis']

test('a client that is only installed is neither loaded nor named', async () => {
  const folder = await writeApp({ 'main.mjs': main('') }, { links: LINKS })
  expect(await runNode(['main.mjs'], folder)).toEqual({ printed: { loaded: [] }, warnings: [] })
})

test('a version that cannot be read is named in the profile and the log', async () => {
  const client = 'node_modules/@redis/client/dist/lib/client/index.js'
  const folder = await writeApp(
    // As in node-redis 4, which sends its commands through private methods.
    {
      [client]: 'exports.default = class { sendCommand() {} }',
      'main.mjs': main(`import './${client}'`),
    },
    { links: ['hono'] },
  )
  const { printed, warnings } = await runNode(['main.mjs'], folder)
  expect(printed.unread).toEqual([{ library: 'redis', message: expect.stringContaining('5 or 6') }])
  expect(warnings).toEqual([expect.stringContaining(printed.unread[0].message)])
})

test('so is a client in a minified bundle', async () => {
  const folder = await writeApp(
    { 'main.mjs': main("import 'ioredis'; import 'redis'") },
    { links: LINKS },
  )
  const [entry, outfile] = ['main.mjs', 'bundle.mjs'].map((name) => join(folder, name))
  await build({ ...BUNDLE, entryPoints: [entry], outfile, minify: true, external: ['hono*'] })
  const { printed, warnings } = await runNode([outfile], folder)
  expect(printed.unread.map(({ library }) => library)).toEqual(['ioredis', 'redis'])
  expect(warnings).toEqual(Array(2).fill(expect.stringContaining('is bundled into the app')))
})
