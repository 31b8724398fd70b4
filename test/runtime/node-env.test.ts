import { execFileSync } from 'node:child_process'
import { join, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { afterAll, expect, test } from 'vitest'
import { scratchFolder } from '../support/scratch.ts'

const dir = scratchFolder(afterAll)

test('a bundle built for production stays off where NODE_ENV is not set', () => {
  const outfile = join(dir, 'app.mjs')
  const contents = `import { isDevelopment } from './src/options/environment.ts'
console.log(JSON.stringify(isDevelopment()))`
  buildSync({
    stdin: { contents, resolveDir: resolve('.') },
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  })
  const env = { ...process.env, NODE_ENV: undefined }
  expect(execFileSync(process.execPath, [outfile], { encoding: 'utf8', env }).trim()).toBe('false')
})
