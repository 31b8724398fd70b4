import { readFileSync } from 'node:fs'
import { RestController } from 'hono-lantern/mvc'
import { expect, test } from 'vitest'
import { handlerOf } from '../../src/report/handler.ts'
import { serveProfiled } from './harness.ts'

class Songs extends RestController {
  getList() {
    return []
  }
}

const plain = {
  dispatch: ({ c }) => c.text('plain'),
}

test.each([
  ['/album/show-image/3', 'album.show-image', 'async showImageAction('],
  ['/any/songs', 'songs.getList', 'getList() {'],
  ['/any/plain', 'plain.index', 'dispatch: ('],
  ['/album/missing', 'album.missing', undefined],
])("%s names its controller's method and line", async (path, name, code) => {
  const { site } = await serveProfiled({
    controllers: { invokables: { songs: Songs }, services: { plain } },
  })
  const handler = handlerOf(await site.profile(path))
  expect(handler).toMatchObject({ kind: 'controller', name })
  const { file, line } = handler.site ?? {}
  const written = file && readFileSync(file, 'utf8').split('\n')[line - 1].trim()
  expect(written?.slice(0, code?.length)).toBe(code)
})
