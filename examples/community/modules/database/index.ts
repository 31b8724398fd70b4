import { pathToFileURL } from 'node:url'
import { type Client, createClient } from '@libsql/client'
import { type ApplicationConfig, defineModule } from 'hono-lantern/mvc'

declare module 'hono-lantern/mvc' {
  interface Services {
    db: Client
  }
  interface ApplicationConfig {
    /** Each module adds its own tables to `schema`, since lists append. */
    database?: { file?: string; schema?: string[] }
  }
}

function connect({ database }: ApplicationConfig): Client {
  if (!database?.file) throw new Error('Set "database.file" in the configuration.')
  // The timeout lets a console command and the server wait for each other's writes.
  return createClient({ url: pathToFileURL(database.file).href, timeout: 5000 })
}

export const database = defineModule({
  name: 'database',
  config: {
    container: { factories: { db: (container) => connect(container.get('config')) } },
  },
  async onBootstrap({ container, config }) {
    await container.get('db').batch(config.database?.schema ?? [], 'write')
  },
})
