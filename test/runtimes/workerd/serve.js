import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { bundleWorker } from './bundle.js'

// Serves a Worker of the current folder as `wrangler dev` would. Miniflare needs Node 22.

const settings = JSON.parse(process.argv[2])
const folder = process.cwd()
const path = join(folder, '.wrangler/tmp/index.js')
const contents = `${await bundleWorker(folder, settings)}\n//# sourceURL=${pathToFileURL(path)}\n`
const miniflare = new Miniflare(
  convertV4MiniflareOptions({
    cf: false,
    host: '127.0.0.1',
    port: 0,
    modules: [{ type: 'ESModule', path, contents }],
    compatibilityDate: settings.date,
    compatibilityFlags: settings.flags,
    bindings: settings.vars,
    d1Databases: ['DB', 'ARCHIVE'],
    kvNamespaces: ['SESSIONS'],
    r2Buckets: ['COVERS'],
    resourcePersistencePath: settings.state && join(folder, settings.state),
  }),
)
console.log(`listening on ${(await miniflare.ready).port}`)
