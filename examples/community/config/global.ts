import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { fileStore } from 'hono-lantern'
import type { ApplicationConfig } from 'hono-lantern/mvc'

const data = resolve(
  process.env.COMMUNITY_DATA || fileURLToPath(new URL('../data', import.meta.url)),
)
mkdirSync(data, { recursive: true })

/** Made on the first run, so that no two copies of this site share a secret. */
function sessionSecret(): string {
  const file = join(data, 'session-secret')
  if (!existsSync(file)) writeFileSync(file, randomBytes(32).toString('hex'), { mode: 0o600 })
  return readFileSync(file, 'utf8')
}

export default {
  database: { file: join(data, 'community.db') },
  session: { secret: process.env.SESSION_SECRET || sessionSecret() },
  services: { pictures: { options: { folder: join(data, 'pictures') } } },
  lantern: {
    store: fileStore({ dir: join(data, 'profiles') }),
    // A page's pictures and styles would crowd the request list.
    match: (c) => !/^\/(assets|media\/image)\//.test(c.req.path),
  },
} satisfies ApplicationConfig
