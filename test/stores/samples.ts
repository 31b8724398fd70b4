import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { onTestFinished } from 'vitest'
import { constants } from '../../src/masking/known/in-snapshot.ts'

let clock = 1_700_000_000_000

/** A profile that started after all earlier ones, of about `bytes` as JSON. */
export function sample(id, { bytes = 0, ...fields } = {}) {
  return {
    version: 1,
    id,
    kind: 'http',
    parentId: null,
    method: 'GET',
    url: `/${id}`,
    route: null,
    status: 200,
    startedAt: clock++,
    durationMs: 1.5,
    navigation: false,
    replayOf: null,
    pending: false,
    facts: {},
    entries: [],
    errors: [],
    collectors: { note: { text: 'x'.repeat(bytes) } },
    ...fields,
  }
}

/** Marks an object as the same for every request, as the route table is. */
export function constant(value) {
  constants.add(value)
  return value
}

/** Saves a profile as the profiler does, and gives it back. */
export function save(store, id, fields?) {
  const profile = sample(id, fields)
  store.save(profile, JSON.stringify(profile).length)
  return profile
}

/** Saves a profile, and waits until it is written. */
export async function saveAgain(store, profile) {
  store.save(profile, JSON.stringify(profile).length)
  await store.flush?.()
}

/** Saves `count` profiles, each in a write of its own. */
export async function saveEach(store, prefix, count, bytes) {
  const profiles = Array.from({ length: count }, (_, n) => sample(prefix + n, { bytes }))
  for (const profile of profiles) await saveAgain(store, profile)
  return profiles
}

export const idsIn = async (store) => (await store.list()).map(({ id }) => id)

export function closedAfterTest(store) {
  onTestFinished(() => store.close?.())
  return store
}

export function scratchDir() {
  const dir = mkdtempSync(join(tmpdir(), 'lantern-store-'))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  return dir
}

export const recordFiles = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith('.jsonl'))
    .sort()
    .map((name) => join(dir, name))

export const storedText = (dir) =>
  recordFiles(dir)
    .map((path) => readFileSync(path, 'utf8'))
    .join('')

export function redisClient(url) {
  const client = new Redis(url, { retryStrategy: null }).on('error', () => {})
  onTestFinished(() => client.disconnect())
  return client
}
