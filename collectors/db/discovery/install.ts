import { warnOnce } from '../../../src/authoring/internal.ts'
import type { DbConnection, UnreadLibrary } from '../data.ts'
import { hookPrisma } from '../drivers/prisma.ts'
import { clearStatementCache } from '../explain/statement-cache.ts'
import { forgetOrigins } from '../hooks/origin.ts'
import { hookClient } from './clients.ts'
import { Discovery } from './discovery.ts'
import { watched } from './watch.ts'

const UNKNOWN_CLIENT =
  'watchDatabase does not know this client. Give it one of pg, mysql2, better-sqlite3, @libsql/client, PGlite or postgres.js, or report statements with recordQuery.'

let installed: Discovery | undefined

/** The collector's `setup`. */
export function hookDrivers(): () => void {
  const discovery = new Discovery()
  const onClient = (client: unknown): void =>
    discovery.guarded('a watched client', () => {
      const known = hookClient(discovery.patches, client)
      if (!known) return warnOnce(UNKNOWN_CLIENT)
      discovery.unread.watched(known.driver)
      discovery.trigger(known.dialect)
    })
  installed = discovery
  watched.onClient = onClient
  for (const reference of watched.clients) {
    const client = reference.deref()
    if (client) onClient(client)
  }
  return () => {
    installed = undefined
    watched.onClient = undefined
    discovery.stop()
    forgetOrigins()
    clearStatementCache()
  }
}

/** Finishes what `hookDrivers` put off, for a request that comes before the event loop has turned. */
export function hookPending(): void {
  if (!installed) return
  const { patches } = installed
  installed.importWanted()
  installed.guarded('@prisma/client', () => hookPrisma(patches))
}

/** The libraries whose statements a profile lacks, given the connections that it has. */
export function unreadLibraries(connections: DbConnection[]): UnreadLibrary[] {
  if (connections.some(({ driver }) => driver === 'recordQuery')) installed?.unread.recorded()
  // A driver that is being imported is about to be hooked.
  return installed?.importing === 0 ? installed.unread.list() : []
}
