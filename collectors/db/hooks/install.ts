import { forgetAll } from '../explain/vault.ts'
import { watched } from '../watch.ts'
import { hookClient } from './clients.ts'
import { Discovery } from './discovery.ts'
import { forgetOrigins } from './origin.ts'

let installed: Discovery | undefined

/** The collector's `setup`. */
export function hookDrivers(): () => void {
  const discovery = new Discovery()
  const adopt = (client: unknown): void =>
    discovery.guarded('a watched client', () => {
      const dialect = hookClient(discovery.patches, client)
      if (dialect) return discovery.cue(dialect)
      console.warn(
        '[lantern] watchDatabase does not know this client. Give it one of pg, mysql2, better-sqlite3, @libsql/client, PGlite or postgres.js, or report statements with recordQuery.',
      )
    })
  installed = discovery
  watched.adopt = adopt
  for (const reference of watched.clients) {
    const client = reference.deref()
    if (client) adopt(client)
  }
  return () => {
    installed = undefined
    watched.adopt = undefined
    discovery.stop()
    forgetOrigins()
    forgetAll()
  }
}

/** Finishes what `hookDrivers` put off, for a request that comes before the event loop has turned. */
export function hookPending(): void {
  installed?.importWanted()
}
