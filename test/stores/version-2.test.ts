import { createHash } from 'node:crypto'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { fileStore } from '../../src/stores/index.ts'
import { watchWarnings } from '../support/app.ts'
import { closedAfterTest, scratchDir, storedText } from './samples.ts'

// A segment of abridged records. Users have such files, so when one of these tests fails, it is the
// code that must change, never the sample.
const SAMPLE = join(import.meta.dirname, 'fixtures/version-2')
const text = storedText(SAMPLE)

it('the sample is as it was written', () => {
  expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe('10777b5fd0f6fb14')
})

it('opens a folder of version 2 whole', async () => {
  const warnings = watchWarnings()
  const dir = scratchDir()
  cpSync(SAMPLE, dir, { recursive: true })
  const store = closedAfterTest(fileStore({ dir }))
  const records = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  expect(await store.list()).toEqual(records.map(({ summary }) => summary).reverse())
  const [{ parts }] = records
  for (const { profile } of records) {
    const { config } = profile.collectors
    Object.assign(config, { routes: parts[config.routes], environment: parts[config.environment] })
    expect([config.routes.length, config.environment.API_KEY]).toEqual([11, '[masked]'])
    expect(await store.get(profile.id)).toEqual(profile)
  }
  expect(warnings()).toEqual([])
})
