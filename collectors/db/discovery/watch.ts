import { processWide } from '../../../src/authoring/internal.ts'

interface Watched {
  /** Kept for a `lantern()` that comes later, or is reloaded. */
  clients: Set<WeakRef<object>>
  known: WeakSet<object>
  collected: FinalizationRegistry<WeakRef<object>>
  /** Present while the collector's hooks are installed. */
  onClient: ((client: unknown) => void) | undefined
}

export const watched: Watched = processWide('db.watched', () => ({
  clients: new Set(),
  known: new WeakSet(),
  collected: new FinalizationRegistry((reference) => watched.clients.delete(reference)),
  onClient: undefined,
}))

/**
 * Records the statements of a client that Lantern cannot find by itself: one of a driver that is
 * bundled into the app. It returns the same client.
 * While Lantern is off, it hooks nothing.
 * @example export const sql = watchDatabase(postgres(process.env.DATABASE_URL))
 */
export function watchDatabase<Client extends object>(client: Client): Client {
  if (watched.known.has(client)) return client
  if (Object(client) === client) {
    const reference = new WeakRef(client)
    watched.known.add(client)
    watched.clients.add(reference)
    watched.collected.register(client, reference)
  }
  watched.onClient?.(client)
  return client
}
