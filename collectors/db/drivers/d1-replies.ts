import type { DriverPatches } from '../hooks/driver-patches.ts'
import type { Outcome } from '../record/statement.ts'

// `first` and `raw`, which Drizzle selects with, drop the part of D1's reply that has the rows
// read. So the reply is taken from the private method that they get it from.

export interface D1Reply {
  results?: unknown[] | { rows?: unknown[] }
  meta?: { changes?: number; rows_read?: number }
}

interface Sent {
  reply?: D1Reply | undefined
  stop(): void
}

let watching: Sent | undefined

/** Catches the reply to the statement that is sent before `stop` is called. */
export function watchReply(): Sent {
  watching = {
    stop() {
      watching = undefined
    },
  }
  return watching
}

export function hookReplies(patches: DriverPatches, session: unknown): void {
  // The second is used with the `d1_binding_jsrpc` flag.
  for (const name of ['_sendOrThrow', '_queryOrThrow']) {
    patches.hook(session, name, () => {
      const sent = watching
      if (!sent) return undefined
      return {
        settled(_failure, reply) {
          sent.reply = [reply].flat()[0]
        },
      }
    })
  }
}

export function outcomeOf(reply: D1Reply | undefined): Outcome {
  if (!reply) return {}
  const { results, meta } = reply
  const returned = (Array.isArray(results) ? results : results?.rows)?.length
  return { rows: returned || (meta?.changes ?? returned), rowsRead: meta?.rows_read }
}
