import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { BUNDLE, runNode, writeApp } from './app-process.ts'

const main = (head = '', work = '') => `import { print, start } from 'hono-lantern'
${head}
const report = start()
await report(() => {})
const { unread = [], count } = (await report.profile(async () => { ${work} })).collectors.db
print({ unread, count })
process.exit()`

/** A library is told by where its files are, so an empty one stands for the real thing. */
const stub = (name, type = 'commonjs') => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ type, main: 'index.js' }),
  [`node_modules/${name}/index.js`]: '',
})

/** The profile's list, once it is known that the log has the same lines, once each. */
async function unreadIn(folder, script = 'main.mjs') {
  const { printed, warnings } = await runNode([script], folder)
  const lines = printed.unread.map(({ message }) => `[lantern] ${message}`)
  expect(warnings.sort()).toEqual(lines.sort())
  return printed
}

const names = ({ unread }) => unread.map(({ library }) => library).sort()

test('names each library that is loaded and cannot be read, in either module format', async () => {
  const modules = ['@neondatabase/serverless', '@planetscale/database']
  const commonJs = ['mongodb', 'mssql', 'mysql', 'sqlite3']
  const imports = [...modules, ...commonJs.slice(1), 'tedious'].map((name) => `import '${name}'`)
  const stubs = [
    ...modules.map((name) => stub(name, 'module')),
    ...[...commonJs, 'tedious', 'oracledb'].map((name) => stub(name)),
  ]
  const files = { 'main.mjs': main(imports.join('\n'), "await import('mongodb')") }
  const found = await unreadIn(await writeApp(Object.assign(files, ...stubs)))
  expect(names(found)).toEqual([...modules, ...commonJs])
  for (const { message } of found.unread) expect(message).toContain('recordQuery()')
})

test('names a driver whose files have moved, or whose class has changed', async () => {
  const folder = await writeApp({
    ...stub('mysql2'),
    ...stub('postgres', 'module'),
    ...stub('pg'),
    'node_modules/pg/index.js': "require('./lib/client.js')",
    'node_modules/pg/lib/client.js': 'module.exports = class { send() {} }',
    'main.mjs': main("import 'mysql2'; import 'pg'; import 'postgres'"),
  })
  expect(names(await unreadIn(folder))).toEqual(['mysql2', 'pg', 'postgres'])
})

test('says nothing of libraries that are only installed, or of those that are read', async () => {
  const links = ['pg', 'mysql2', 'postgres', '@libsql/client', 'libsql']
  const dependencies = Object.fromEntries([...links, 'mongodb'].map((name) => [name, '*']))
  const files = { ...stub('mongodb'), 'package.json': JSON.stringify({ dependencies }) }
  const idle = await writeApp({ ...files, 'main.mjs': main() }, { links })
  expect(await unreadIn(idle)).toEqual({ unread: [], count: 0 })
  const head = "import 'pg'; import 'postgres'; import { createClient } from '@libsql/client'"
  const work = "await createClient({ url: ':memory:' }).execute('SELECT 1')"
  const busy = await writeApp({ ...files, 'main.mjs': main(head, work) }, { links })
  expect(await unreadIn(busy)).toEqual({ unread: [], count: 1 })
})

test('says nothing to an app that uses recordQuery, even before its first query', async () => {
  const head = "import 'mongodb'; import { recordQuery } from 'hono-lantern'"
  const work = "recordQuery({ sql: 'albums.find()' })"
  const folder = await writeApp({ ...stub('mongodb'), 'main.mjs': main(head, work) })
  expect(await unreadIn(folder)).toEqual({ unread: [], count: 1 })
})

test("is not misled by a script that only quotes an import, as Lantern's own UI does", async () => {
  const files = {
    'ui.mjs': 'export default "import { recordQuery } from \'hono-lantern\'"',
    'main.mjs': main("import 'mongodb'; import './ui.mjs'"),
  }
  expect(names(await unreadIn(await writeApp({ ...stub('mongodb'), ...files })))).toEqual([
    'mongodb',
  ])
})

test('names ssr.external for a driver that Vite has inlined, and not for one that it has not', async () => {
  const head = `import { createServer } from 'vite'
    const server = { middlewareMode: true, ws: false, watch: null }
    const ssr = { noExternal: true, external: ['libsql', 'promise-limit', 'ws', 'postgres'] }
    await (await createServer({ configFile: false, server, ssr })).ssrLoadModule('/db.js')`
  const files = {
    'main.mjs': main(head),
    'db.js': "import '@libsql/client/sqlite3'; import 'postgres'",
  }
  const links = ['vite', '@libsql/client', 'libsql', 'postgres']
  expect((await unreadIn(await writeApp(files, { links }))).unread).toEqual([
    { library: '@libsql/client', message: expect.stringContaining('ssr.external') },
  ])
})

test.each([false, true])(
  'names a bundled driver that is not watched (minify: %s)',
  async (minify) => {
    const drivers = [
      '@electric-sql/pglite',
      '@libsql/client',
      'better-sqlite3',
      'mysql2',
      'postgres',
    ]
    const head = `${drivers.map((name, at) => `import * as m${at} from '${name}'`).join('\n')}
    globalThis.kept = [${drivers.map((_, at) => `m${at}`)}]
    import pg from 'pg'
    import { watchDatabase } from 'hono-lantern'
    watchDatabase(new pg.Pool())`
    const folder = await writeApp(
      { 'all.mjs': main(head), 'none.mjs': main(), 'pg.mjs': main("import 'pg'") },
      { links: [...drivers, 'pg', 'libsql'] },
    )
    const entryPoints = ['all', 'none', 'pg'].map((name) => join(folder, `${name}.mjs`))
    const output = { outdir: join(folder, 'out'), outExtension: { '.js': '.mjs' } }
    await build({ ...BUNDLE, ...output, entryPoints, minify, external: ['libsql'] })
    const found = await unreadIn(folder, 'out/all.mjs')
    expect(names(found)).toEqual(drivers)
    for (const { message } of found.unread) expect(message).toContain('watchDatabase()')
    expect(names(await unreadIn(folder, 'out/pg.mjs'))).toEqual(['pg'])
    expect(names(await unreadIn(folder, 'out/none.mjs'))).toEqual([])
  },
)
