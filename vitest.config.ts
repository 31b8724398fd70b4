import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { unitTests } from './scripts/unit-tests.js'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

const ALL = 'test/**/*.test.{ts,tsx}'
const NODE_SQLITE = 'test/**/node-sqlite*.test.ts'
const hasNodeSqlite = Number.parseInt(process.versions.node, 10) >= 24

/** What `--mode=latest` runs, on Node 24 with Hono 5: the code that works closely with either. */
const LATEST = [
  'test/{authoring,broker,events,http,mvc,profiler,server,stack,testing}/**/*.test.{ts,tsx}',
  'test/collectors/!(db)/**/*.test.ts',
  'test/collectors/*.test.ts',
  NODE_SQLITE,
]

function testsFor(mode: string): string[] {
  if (mode === 'unit') return unitTests()
  return mode === 'latest' ? LATEST : [ALL]
}

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^hono-lantern$/, replacement: source('src/index.ts') },
      { find: /^hono-lantern\/collectors$/, replacement: source('collectors/index.ts') },
      { find: /^hono-lantern\/(\w+)$/, replacement: source('src/$1/index.ts') },
      ...(mode === 'latest' ? [{ find: /^hono(\/.*)?$/, replacement: 'hono5$1' }] : []),
    ],
  },
  test: {
    include: testsFor(mode),
    exclude: ['**/node_modules/**', ...(hasNodeSqlite ? [] : [NODE_SQLITE])],
    globalSetup: ['test/support/build-ui.ts'],
    // So that a plain `lantern()` is on, as it is for its users.
    env: { NODE_ENV: 'development' },
    // It imports Hono, and only an inlined package gets the alias.
    server: { deps: { inline: mode === 'latest' ? ['@hono/trpc-server'] : [] } },
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
    silent: 'passed-only',
  },
}))
