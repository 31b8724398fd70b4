import fc from 'fast-check'
import { expect, test } from 'vitest'
import { streamEarlyScript, withEarlyScript } from '../../../src/http/inject/early-script.ts'
import { lanternApp, TAG } from '../../support/app.ts'
import { NAVIGATION, serveApp } from '../../support/serve.ts'

const EARLY = '<script src="/_lantern/assets/early"></script>'
const APP = '<script src="/app.js"></script>'

/** Each page has `^` where the early script belongs. */
const PAGES = [
  `<!doctype html><html lang="en"><head>^<title>Żółć</title>${APP}`,
  `\uFEFF<!-- é <head> -->\n<!DOCTYPE html>\n<HTML data-a="b>c"><HEAD class='>'>^${APP}`,
  `<!doctype html>^<header>${APP}`,
  `<?xml version="1.0"?><html><head>^<script type=module>go()</script>`,
  '<!doctype html>^<script>addEventListener("keydown", go, true)</script>',
  '<!doctype html>^<base href="//cdn.test/">',
]

test.each(PAGES)('%j takes the early script, as text or as bytes', (marked) => {
  const page = marked.replace('^', '')
  expect(withEarlyScript(page, '^')).toBe(marked)
  expect(`${withEarlyScript(Buffer.from(page), '^')}`).toBe(marked)
})

test.each([
  '<!doctype html><head><title>No script</title>',
  '<head><base href="/shop/"><script type="application/ld+json">{}</script>',
  `<!doctype html><!-- never closed ${APP}`,
])('%j takes none', (page) => {
  expect(withEarlyScript(page, '^')).toBeUndefined()
})

test('wherever a stream is cut, it keeps its bytes, and the script is in its place or absent', async () => {
  const cuts = fc.uniqueArray(fc.nat(100), { maxLength: 6 })
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...PAGES), cuts, async (marked, offsets) => {
      const page = marked.replace('^', '')
      const edges = [0, ...offsets.toSorted((a, b) => a - b), Infinity]
      const chunks = edges.slice(1).map((end, at) => Buffer.from(page).subarray(edges[at], end))
      const stream = ReadableStream.from(chunks).pipeThrough(streamEarlyScript(4096, () => '^'))
      const sent = `${Buffer.from(await new Response(stream).arrayBuffer())}`
      expect(/<head[ >]/i.test(page) ? [marked] : [marked, page]).toContain(sent)
    }),
    { seed: 1, numRuns: 300 },
  )
})

test.each([
  [`<head>${APP}`, {}, `<head>${EARLY}${APP}${TAG}`],
  ['<head><base href="https://cdn.test/">', {}, `<head>${EARLY}<base href="https://cdn.test/">`],
  [`<head>${APP}`, { 'content-security-policy': "script-src 'none'" }, `<head>${APP}`],
  [
    `<head>${APP}`,
    { 'content-security-policy': "script-src 'nonce-abc'" },
    `<head>${EARLY.replace('>', ' nonce="abc">')}${APP}${TAG.replace('>', ' nonce="abc">')}`,
  ],
])('%j with the headers %j is sent with the right tags', async (page, headers, expected) => {
  const site = await serveApp(lanternApp().get('/', (c) => c.html(page, 200, headers)))
  expect((await site.raw('/', { headers: NAVIGATION })).text).toBe(expected)
})
