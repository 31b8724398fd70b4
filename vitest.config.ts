import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

const NODE_SQLITE = 'test/collectors/db/node-sqlite.test.ts'
const hasNodeSqlite = Number.parseInt(process.versions.node, 10) >= 24

/** What `--mode=latest` runs, on Node 24 with Hono 5: all that needs no driver and no browser. */
const LATEST = [
  'test/{broker,events,http,mvc,profiler,server,stores}/**/*.test.{ts,tsx}',
  'test/collectors/!(db)/**/*.test.ts',
  'test/collectors/*.test.ts',
  NODE_SQLITE,
]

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
    include: mode === 'latest' ? LATEST : ['test/**/*.test.{ts,tsx}'],
    exclude: ['**/node_modules/**', ...(hasNodeSqlite ? [] : [NODE_SQLITE])],
    globalSetup: ['test/support/build-ui.ts'],
    // So that a plain `lantern()` is on, as it is for its users.
    env: { NODE_ENV: 'development' },
    experimental: { fsModuleCache: true },
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
    silent: 'passed-only',
  },
}))
