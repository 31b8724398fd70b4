import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { lanternApp, watchWarnings } from '../support/app.ts'
import { useBrowser } from '../support/browser.ts'
import { serveApp } from '../support/serve.ts'

const newPage = useBrowser()
const meta = (policy) => `<meta http-equiv="Content-Security-Policy" content="${policy}">`
const BLOCK = meta("script-src 'none'")
const LONG = `<style>${'a{color:red}'.repeat(1000)}</style>`

/** PORT stands for the server's port. */
const HEADS = [
  BLOCK,
  `<!-- ${BLOCK} -->`,
  LONG + BLOCK,
  `<title>${BLOCK}</title>`,
  `<noscript>${BLOCK}</noscript>`,
  `<template>${BLOCK}</template>`,
  `</head>${BLOCK}`,
  `</head><body>${BLOCK}`,
  `<div></div>${BLOCK}`,
  `<meta content="script-src &#x27;none&#x27;" data-x="a>b" http-equiv=content-security-policy>`,
  `<meta data-http-equiv="Content-Security-Policy" content="script-src 'none'">`,
  meta('sandbox'),
  ...[
    '*.localhost:*',
    '*.shop.localhost:*',
    '*:*',
    'shop.localhost',
    'SHOP.localhost:PORT',
    'https://shop.localhost:PORT',
    'http://shop.localhost:PORT/_lantern/',
    'http://shop.localhost:PORT/_lantern',
    'shop.localhost:*/js/',
    'https:',
    'http:',
  ].map((source) => meta(`script-src ${source}`)),
]

test('the tag is added to just those pages in which Chromium would run it', async () => {
  watchWarnings()
  const pageOf = (c) => {
    const head = HEADS[c.req.param('index')].replace('PORT', new URL(c.req.url).port)
    return `<!doctype html><html><head>${head}</head><body>`
  }
  const ours = await serveApp(lanternApp().get('/:index{\\d+}', (c) => c.html(pageOf(c))))
  const probe = '<script src="/_lantern/assets/toolbar"></script>'
  const bare = await serveApp(
    new Hono()
      .get('/:index{\\d+}', (c) => c.html(pageOf(c) + probe))
      .get('*', (c) => c.body('window.ran = true', 200, { 'content-type': 'text/javascript' })),
  )
  const page = await newPage()
  const [verdicts, chromium] = [{}, {}]
  for (const [index, head] of HEADS.entries()) {
    await page.goto(`http://shop.localhost:${bare.port}/${index}`)
    const name = head.replace(LONG, '(12 KB)')
    chromium[name] = await page.evaluate('window.ran === true')
    const headers = { host: `shop.localhost:${ours.port}`, 'sec-fetch-dest': 'document' }
    verdicts[name] = (await ours.raw(`/${index}`, { headers })).text.includes('assets/toolbar')
  }
  expect(verdicts).toEqual(chromium)
  expect(new Set(Object.values(chromium)).size).toBe(2)
})
