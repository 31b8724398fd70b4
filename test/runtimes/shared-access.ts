import { networkInterfaces } from 'node:os'
import { Hono } from 'hono'
import { expect, test } from 'vitest'
import { NAVIGATION, serveApp } from '../support/serve.ts'

/** A socket that is bound to this reaches a server on loopback as a stranger would. */
export const OWN_ADDRESS = Object.values(networkInterfaces())
  .flat()
  .find(({ internal, family }) => !internal && family === 'IPv4')?.address
export const hasStranger = process.platform === 'linux' && OWN_ADDRESS !== undefined

const UPGRADE = {
  connection: 'upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==',
}
const OWN_ROUTES = ['', '/api/profiles', '/api/settings', '/api/events', '/assets/toolbar'].map(
  (path) => `/_lantern${path}`,
)
const LIST = '/_lantern/api/profiles'

/**
 * `peer: false` is for a runtime that is not told the socket's address, and `overNetwork: false`
 * for one that cannot tell a request which the app has fetched from itself.
 */
export function accessChecks({ server, plain, peer = true, overNetwork = true }) {
  const strangers = [
    ['another host', { headers: { host: 'shop.example' } }],
    ['a forwarded client', { headers: { 'x-forwarded-for': '203.0.113.9' } }],
    ...(peer && hasStranger ? [['another address', { localAddress: OWN_ADDRESS }]] : []),
  ]

  test.each(strangers)('%s gets the app as it is without Lantern', async (_, stranger) => {
    const asked = [
      ['/', NAVIGATION],
      ['/_lantern/ws', UPGRADE],
      ...OWN_ROUTES.map((path) => [path, {}]),
      ...['bare', 'env', 'copy'].map((way) => [`/inner/${way}?path=${LIST}`, {}]),
    ]
    for (const [path, headers] of asked) {
      const init = { ...stranger, headers: { ...headers, ...stranger.headers } }
      const [ours, theirs] = await Promise.all([server.raw(path, init), plain.raw(path, init)])
      expect([ours.status, ours.text], path).toEqual([theirs.status, theirs.text])
      expect(Object.keys(ours.headers).sort(), path).toEqual(Object.keys(theirs.headers).sort())
    }
  })

  test('another site’s page gets neither the API nor the live feed', async () => {
    const origin = 'http://shop.example'
    for (const [path, headers] of [[LIST], ['/_lantern/api/events'], ['/_lantern/ws', UPGRADE]]) {
      expect((await server.raw(path, { headers: { ...headers, origin } })).status, path).toBe(404)
    }
  })

  if (!overNetwork) return

  test('what the app fetches from itself is admitted only if its sender was', async () => {
    const detour = await serveApp(new Hono().get('/', (c) => c.redirect(server.url + LIST)))
    for (const url of [server.url + LIST, detour.url]) {
      expect((await server.raw(`/call?url=${url}`)).status).toBe(200)
      for (const [name, stranger] of strangers) {
        expect((await server.raw(`/call?url=${url}`, stranger)).status, name).toBe(404)
      }
    }
  })

  test('what the app fetches from itself has its sender as its parent', async () => {
    const { id } = await server.profile(`/call?url=${server.url}/albums/child`)
    const children = async () =>
      (await (await server.fetch(LIST)).json()).profiles.filter(({ parentId }) => parentId === id)
    await expect.poll(children).toMatchObject([{ url: '/albums/child' }])
  })
}
