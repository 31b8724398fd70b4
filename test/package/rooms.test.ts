import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import { expect, test } from 'vitest'

const IMPORT =
  /^(?:import|export) (type )?[^'";]*?from '([^']+)'|\bimport\('([^']+)'\)(?!\.[A-Z])/gm

function importsIn(room) {
  const files = readdirSync(room, { recursive: true }).filter((file) => file.endsWith('.ts'))
  return files.flatMap((name) => {
    const file = join(room, name.replaceAll('\\', '/'))
    return [...readFileSync(file, 'utf8').matchAll(IMPORT)].map(([, type, named, dynamic]) => {
      const specifier = named ?? dynamic
      const target = specifier.startsWith('.') ? join(dirname(file), specifier) : specifier
      return { file, target, isType: Boolean(type) }
    })
  })
}

const PLATFORM = ['node:', 'hono', 'src/hono/']

test.each([
  ['src/events', []],
  ['src/options', ['src/events/']],
  ['src/hono', ['src/profiler/faults.ts', 'src/profiler/process-wide.ts']],
  ['src/broker', ['src/events/', 'src/options/rules.ts', 'src/options/check.ts', 'bullmq']],
  ['src/mvc', ['src/events/', 'src/options/rules.ts', 'src/options/check.ts', 'src/broker/']],
  [
    'src/profiler',
    ['src/events/', 'src/options/', 'src/stores/store.ts', '@jridgewell/trace-mapping'],
  ],
  ['src/inject', ['src/profiler/']],
  ['src/server', ['src/profiler/', 'src/inject/', 'ws', '#ui-assets']],
  ['src/stores', ['src/profiler/', 'src/options/', 'ioredis']],
])('%s imports only %j', (room, allowed) => {
  const imports = importsIn(room)
  expect(imports.length).toBeGreaterThan(0)
  const places = [`${room}/`, ...PLATFORM, ...allowed]
  expect(imports.filter(({ target }) => !places.some((place) => target.startsWith(place)))).toEqual(
    [],
  )
})

test('collectors use only what a third party can import, the validator and the channels', () => {
  const inner = importsIn('collectors').filter(({ target }) => target.startsWith('src/'))
  expect(inner.length).toBeGreaterThan(0)
  const allowed =
    /^src\/(authoring|profiler\/faults|(events|options|hono)\/[\w-]+|broker\/(tracing|description))\.ts$/
  expect(inner.filter(({ target }) => !allowed.test(target))).toEqual([])
})

test('the UI imports only types from the server side', () => {
  const outside = importsIn('ui').filter(({ target }) => /^(src|collectors)\//.test(target))
  expect(outside.length).toBeGreaterThan(0)
  expect(outside.filter(({ isType }) => !isType)).toEqual([])
})
