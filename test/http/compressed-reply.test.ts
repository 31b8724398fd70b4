import { brotliCompressSync } from 'node:zlib'
import { compress } from 'hono/compress'
import { expect, test } from 'vitest'
import { toHar } from '../../src/report/har.ts'
import { lanternApp } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const TEXT = Array.from({ length: 20_000 }, (_, index) => `€${index * 7919}`).join()

test.each([
  ['/gzip', Buffer.byteLength(TEXT)],
  ['/br', Buffer.byteLength(TEXT)],
  ['/unknown', -1],
])('the HAR of %s has the content size %i, and the size that was sent', async (path, size) => {
  const app = lanternApp()
    .get('/gzip', compress(), (c) => c.text(TEXT))
    .get('/br', (c) => c.body(brotliCompressSync(TEXT), 200, { 'content-encoding': 'br' }))
    .get('/unknown', (c) => c.body('abc', 200, { 'content-encoding': 'dcz' }))
  const site = await serveApp(app)
  const { bytes, headers } = await site.raw(path, { headers: { 'accept-encoding': 'gzip' } })
  const profile = await site.profileOf({ headers: new Headers(headers) })
  const [{ response }] = toHar([profile], site.url).log.entries
  expect([response.content.size, response.bodySize]).toEqual([size, bytes.length])
})
