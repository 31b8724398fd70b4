import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { serve } from '@hono/node-server'
import { onTestFinished } from 'vitest'

/** The headers with which a browser loads a page. */
export const NAVIGATION = { accept: 'text/html', 'sec-fetch-dest': 'document' }

/** Makes requests to a server on this loopback port. */
export function clientOf(port) {
  const url = `http://127.0.0.1:${port}`
  const get = (path, init?) => fetch(url + path, { redirect: 'manual', ...init })
  async function profileOf(response, base = '/_lantern') {
    const reply = await get(`${base}/api/profiles/${response.headers.get('x-lantern-profile')}`)
    const text = await reply.text()
    if (!text.startsWith('{')) throw new Error(`The API answered ${reply.status}: ${text}`)
    return JSON.parse(text)
  }
  return {
    port,
    url,
    fetch: get,
    profileOf,
    /** Makes a request, reads its body, and gives its profile. */
    async profile(path, init?) {
      const response = await get(path, init)
      await response.arrayBuffer()
      return profileOf(response)
    },
    /** Runs a collector's action, and gives the HTTP response. */
    action: (id, collector, name, input = {}) =>
      get(`/_lantern/api/profiles/${id}/actions/${collector}/${name}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', origin: url },
        body: JSON.stringify(input),
      }),
    /** Unlike `fetch`, sends any header and decodes nothing. */
    raw: (path, { body = undefined, ...init } = {}) =>
      new Promise((resolve, reject) => {
        const target = { host: '127.0.0.1', port, path, agent: false, ...init }
        httpRequest(target, (response) => {
          response.toArray().then((chunks) => {
            const bytes = Buffer.concat(chunks)
            const { statusCode: status, headers } = response
            resolve({ status, headers, bytes, text: bytes.toString() })
          }, reject)
        })
          .on('error', reject)
          .end(body)
      }),
  }
}

/** Serves the app on a free loopback port. The caller closes it. */
export async function listen(app, { start = serve, ...options } = {}) {
  const server = start({ fetch: app.fetch, hostname: '127.0.0.1', port: 0, ...options })
  await once(server, 'listening')
  return {
    ...clientOf(server.address().port),
    server,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections?.()
      await closed
    },
  }
}

/** Serves the app until the current test ends. */
export async function serveApp(app, options?) {
  const site = await listen(app, options)
  onTestFinished(() => site.close())
  return site
}
