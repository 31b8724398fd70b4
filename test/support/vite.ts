import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import devServer from '@hono/vite-dev-server'
import { lanternToolbar } from 'hono-lantern/vite'
import { createServer } from 'vite'
import { onTestFinished } from 'vitest'
import { freePort } from './free-port.ts'
import { scratchFolder } from './scratch.ts'

const INDEX =
  '<!doctype html><html lang="en"><head><title>Shop</title></head><body><h1>Shop</h1><script type="module" src="/main.js"></script></body></html>'

/** A front end with the toolbar's plugin, served until the current test ends. */
export async function serveFrontEnd(toolbar, { proxy = undefined, main = '', plugins = [] } = {}) {
  const root = scratchFolder()
  writeFileSync(join(root, 'index.html'), INDEX)
  writeFileSync(join(root, 'main.js'), main)
  const port = await freePort()
  const vite = await createServer({
    root,
    configFile: false,
    cacheDir: join(root, 'cache'),
    logLevel: 'silent',
    server: { host: '127.0.0.1', port, strictPort: true, allowedHosts: true, proxy },
    plugins: [...plugins, lanternToolbar(toolbar)],
  })
  onTestFinished(() => vite.close())
  await vite.listen()
  return { vite, root, port, url: `http://127.0.0.1:${port}` }
}

/** Serves the `app.ts` in `root` under Hono's Vite dev server, and gives its URL. */
export async function serveWithDevServer(root, options = {}) {
  const vite = await createServer({
    root,
    configFile: false,
    cacheDir: join(root, 'cache'),
    logLevel: 'silent',
    resolve: { alias: { 'hono-lantern': resolve('src/index.ts') } },
    server: { host: '127.0.0.1', port: await freePort() },
    plugins: [devServer({ entry: join(root, 'app.ts'), ...options })],
  })
  onTestFinished(() => vite.close())
  return (await vite.listen()).resolvedUrls.local[0]
}
