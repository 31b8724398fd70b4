import { Hono } from 'hono'
import { fileStore } from 'hono-lantern'
import { main } from '../../src/cli/main.ts'
import { neverSlow } from '../report/runs.ts'
import { testLantern } from '../support/app.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveApp } from '../support/serve.ts'

/** Serves `routes`, which a test can edit as it goes, with a file store that `cli` reads. */
export async function startSite(routes, options = {}) {
  const dir = scratchFolder()
  const store = fileStore({ dir })
  const seen = []
  const app = new Hono().use(testLantern({ store, collectors: neverSlow(), ...options }))
  app.onError((_, c) => c.text('sorry', 500))
  app.all('*', (c) => {
    seen.push(`${c.req.method} ${c.req.path}`)
    return routes[c.req.path]?.(c) ?? c.notFound()
  })
  const site = await serveApp(app)
  return {
    ...site,
    seen,
    cli: (...args) => main([...args, '--dir', dir], process.cwd()),
    /** Makes a request as the user, and gives the id once the profile is on disk. */
    async visit(path, init?) {
      const { headers } = await site.raw(path, init)
      await site.fetch(
        `${options.path ?? '/_lantern'}/api/profiles/${headers['x-lantern-profile']}`,
      )
      await store.flush()
      return headers['x-lantern-profile']
    },
  }
}
