import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { unitTests } from '../../scripts/unit-tests.js'

const locked = (folder) => JSON.parse(readFileSync(`${folder}/package-lock.json`, 'utf8')).packages
const namesIn = (folder) =>
  Object.keys(locked(folder)).map((path) => path.split('node_modules/').at(-1))

test.each(['.', 'test', 'examples/spa'])('the lock file in %s names no registry', (folder) => {
  expect(Object.values(locked(folder)).filter(({ resolved }) => resolved)).toEqual([])
})

test('the root package fetches none of the drivers and tools that only tests need', () => {
  const heavy = ['better-sqlite3', 'drizzle-orm', 'knex', 'mysql2', 'pg', 'playwright-core']
  expect(namesIn('test')).toEqual(expect.arrayContaining(heavy))
  expect(namesIn('.').filter((name) => heavy.includes(name))).toEqual([])
})

test('the tests see one copy of Hono, Vite and Vitest', () => {
  expect(namesIn('test').filter((name) => /^(hono|vite|vitest)$/.test(name))).toEqual([])
})

test('the unit tests include this one, and none that needs a browser', () => {
  const tests = unitTests()
  expect(tests).toContain('test/package/manifests.test.ts')
  expect(tests.filter((file) => file.startsWith('test/browser/'))).toEqual([])
})
