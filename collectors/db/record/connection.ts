import type { Dialect, PlanStep } from '../data.ts'
import type { Doubt, Literal } from '../sql/literals.ts'

/** Rejects with a `Refusal` where it cannot run safely. */
export type Explain = (sql: string, params: unknown) => PlanStep[] | Promise<PlanStep[]>

/** Thrown by an `Explain`. Its message holds none of the statement's values. */
export class Refusal extends Error {}

/** One session with a database: what a transaction lives on. */
export interface Connection {
  /** Connections of one name share their totals, as those of a pool do. */
  name: string
  /** Tells apart databases whose names may be alike, such as `:memory:`. */
  identity?: object
  /** The key under which its transactions and waits are tracked. Default: this object. */
  session?: object | string
  driver: string
  dialect: Dialect
  literal?: Literal
  /** Whether the server may read this value's literal otherwise than it read the value. */
  isDoubtful?: Doubt
  explain?: Explain
  /**
   * Only on a connection that runs one statement at a time: when its last one ended. A statement
   * that was handed over before then was waiting, not running.
   */
  freeAt?: number
}

/** Remembers one `Connection` for each of a driver's own objects. */
export function connectionsBy<Client extends object>(
  describe: (client: Client) => Connection,
): (client: Client) => Connection {
  const known = new WeakMap<Client, Connection>()
  return (client) => {
    let connection = known.get(client)
    if (!connection) {
      connection = describe(client)
      known.set(client, connection)
    }
    return connection
  }
}
