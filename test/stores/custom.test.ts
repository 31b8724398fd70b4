import { readFileSync } from 'node:fs'
import Database from 'better-sqlite3'
import { defineCollector, summarize, watchDatabase } from 'hono-lantern'
import { expect, onTestFinished, test } from 'vitest'
import { sqliteStore } from '../../examples/stores/sqlite-store.ts'
import { gate, lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'
import { idsIn, save } from './samples.ts'

function openDatabase() {
  const db = new Database(':memory:')
  onTestFinished(() => db.close())
  return db
}

test('the docs show the example as it is', () => {
  const example = readFileSync('examples/stores/sqlite-store.ts', 'utf8')
  expect(readFileSync('docs/stores.md', 'utf8')).toContain(example)
})

test('the example saves, updates, pins, evicts and clears', async () => {
  const store = sqliteStore(openDatabase(), 2)
  expect(await store.get('a')).toBeUndefined()
  expect(await store.pin('a', true)).toBe(false)
  const { startedAt } = save(store, 'a')
  expect(await store.pin('a', true)).toBe(true)
  const updated = save(store, 'a', { startedAt, status: 500 })
  for (const id of ['b', 'c', 'd']) save(store, id)
  expect(await idsIn(store)).toEqual(['d', 'c', 'a'])
  await store.clear()
  expect(await store.list()).toEqual([summarize(updated, true)])
  expect(await store.get('a')).toEqual(updated)
})

test("a store's own queries are not recorded as the request's, even in an update", async () => {
  const db = openDatabase()
  const late = defineCollector({
    name: 'late',
    start: (_c, scope) => ({ scope, updates: 0 }),
    collect: (_c, { updates }) => updates,
  })
  const gates = [gate(), gate()]
  const app = lanternApp({ store: sqliteStore(db), collectors: { late } }).get('/', (c) => {
    db.prepare('select 1').all()
    for (const { opened } of gates) {
      opened.then(() => {
        late.state().updates++
        late.state().scope.update()
      })
    }
    return c.text('ok')
  })
  watchDatabase(db)
  const site = await serveApp(app)
  const { id } = await site.profile('/')
  const stored = async () => JSON.parse((await site.raw(`/_lantern/api/profiles/${id}`)).bytes)
  for (const [at, { open }] of gates.entries()) {
    open()
    await expect.poll(async () => (await stored()).collectors.late).toBe(at + 1)
  }
  expect((await stored()).collectors.db.queries.map(({ sql }) => sql)).toEqual(['select 1'])
})
