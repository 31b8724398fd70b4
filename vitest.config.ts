import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^hono-lantern$/, replacement: source('src/index.ts') },
      { find: /^hono-lantern\/collectors$/, replacement: source('collectors/index.ts') },
      { find: /^hono-lantern\/(\w+)$/, replacement: source('src/$1/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    globalSetup: ['test/support/build-ui.ts'],
    // So that a plain `lantern()` is on, as it is for its users.
    env: { NODE_ENV: 'development' },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
    silent: 'passed-only',
  },
})
