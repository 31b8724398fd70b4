import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import { QueryPromise } from 'drizzle-orm'
import { build } from 'esbuild'
import pg from 'pg'
import postgres from 'postgres'
import { expect, onTestFinished, test } from 'vitest'
import { watchDatabase } from '../../../collectors/db/index.ts'
import { watchWarnings } from '../../support/app.ts'
import { packageFolder } from '../../support/packages.ts'
import { describeWith, startMariadb, startPostgres } from '../../support/services.ts'
import { BUNDLE, path, runNode } from './app-process.ts'
import { start } from './fixtures/report.ts'
import { scratchFolder } from './harness.ts'

async function node(args, cwd?) {
  const { printed, warnings } = await runNode(args, cwd)
  expect(warnings).toEqual([])
  return printed
}

const fixture = (name) => node(['--import', 'tsx', path(`fixtures/${name}.ts`)])

const bundle = (entry, outfile, external) =>
  build({
    entryPoints: [path(`fixtures/${entry}.ts`)],
    outfile,
    external,
    sourcemap: true,
    ...BUNDLE,
  })

test('drivers imported before lantern() are ready for a request in the same tick', async () => {
  expect(await fixture('imported-first')).toEqual([
    'SELECT 1',
    'SELECT 2',
    'select 3 from sqlite_master',
  ])
})

test('no driver is loaded for the app, and one imported during a request is recorded', async () => {
  expect(await fixture('imported-last')).toEqual({ loaded: [], queries: ['SELECT 1', 'SELECT 2'] })
})

test('no unhandled rejection is added, and none is swallowed', async () => {
  expect(await fixture('rejections')).toEqual([0, 6])
})

test("finds the app's own copy of a driver, under plain Node and from another folder", async () => {
  const [app, elsewhere] = [scratchFolder(), scratchFolder()]
  await bundle('report', join(elsewhere, 'report.mjs'), [])
  mkdirSync(join(app, 'node_modules/@libsql'), { recursive: true })
  cpSync(packageFolder('@libsql/client'), join(app, 'node_modules/@libsql/client'), {
    recursive: true,
  })
  for (const name of ['libsql', '@libsql/core']) {
    symlinkSync(packageFolder(name), join(app, 'node_modules', name), 'junction')
  }
  const source = `import { createClient } from '@libsql/client/sqlite3'
    import { print, start } from ${JSON.stringify(join(elsewhere, 'report.mjs'))}
    print(await start()(() => createClient({ url: ':memory:' }).execute('SELECT 1')))`
  writeFileSync(join(app, 'main.mjs'), source)
  expect(await node([join(app, 'main.mjs')], elsewhere)).toEqual(['SELECT 1'])
})

describeWith('postgres', 'bundled with pg', () => {
  describeWith('mariadb', 'and mysql2', () => {
    test('watchDatabase covers their clients, before or after lantern()', async () => {
      const servers = await Promise.all([startPostgres(), startMariadb()])
      onTestFinished(() => Promise.all(servers.map(({ stop }) => stop())))
      const folder = scratchFolder()
      mkdirSync(join(folder, 'node_modules'))
      symlinkSync(packageFolder('libsql'), join(folder, 'node_modules/libsql'), 'junction')
      await bundle('bundled', join(folder, 'app.mjs'), ['libsql'])
      const queries = await node(['app.mjs', ...servers.map(({ url }) => url)], folder)
      expect(queries).toEqual(['SELECT 1', 'SELECT 2', 'SELECT 3'])
    })
  })
})

const db = new Database(':memory:')
const sql = postgres()

function hookable() {
  const queryPrototype = Object.getPrototypeOf(sql``)
  return [
    Module.prototype.load,
    pg.Client.prototype.query,
    pg.Pool.prototype.connect,
    db.exec,
    db.prepare('SELECT 1').get,
    queryPrototype.handle,
    Object.getOwnPropertyDescriptor(QueryPromise.prototype, 'then').value,
  ]
}

test('while Lantern is off, watchDatabase hooks nothing, and closing undoes every hook', async () => {
  const originals = hookable()
  start(false)
  expect(watchDatabase(sql)).toBe(sql)
  expect(hookable()).toEqual(originals)

  const report = start()
  await report(() => {})
  expect(hookable().filter((method, at) => method === originals[at])).toEqual([])
  await report.close()
  expect(hookable()).toEqual(originals)
})

test('a statement is recorded once, however often it is hooked, watched or wrapped', async () => {
  const first = start()
  const { prototype } = Database
  const ours = prototype.exec
  prototype.exec = function (text) {
    return ours.call(this, text)
  }
  await first.close()
  const [second, third] = [start(), start()]
  onTestFinished(() => Promise.all([second.close(), third.close()]))
  watchDatabase(db)
  expect(await second(() => db.exec('SELECT 1'))).toEqual(['SELECT 1'])
})

test('finds the CommonJS copies of the ORMs', async () => {
  const report = start()
  onTestFinished(report.close)
  const require = createRequire(import.meta.url)
  const { Kysely, SqliteDialect, sql: raw } = require('kysely')
  const { drizzle } = require('drizzle-orm/better-sqlite3')
  const { sql: tag } = require('drizzle-orm')
  const kysely = new Kysely({ dialect: new SqliteDialect({ database: db }) })
  const queries = await report(async () => {
    await new Promise((done) => raw`SELECT 1`.execute(kysely).then(done))
    await drizzle(db).select({ n: tag`2` }).from(tag`sqlite_master`)
  })
  expect(queries).toEqual(['SELECT 1', 'select 2 from sqlite_master'])
})

test('watchDatabase says what to do with a client that it does not know', () => {
  const warnings = watchWarnings()
  onTestFinished(start().close)
  watchDatabase({ query() {} })
  expect(warnings()).toEqual([expect.stringContaining('recordQuery')])
})
