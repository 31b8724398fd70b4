import { HTTPException } from 'hono/http-exception'
import type { Action, Profile } from '../../../src/authoring/index.ts'
import { withTimeout } from '../../../src/authoring/internal.ts'
import type { DbData, Explanation } from '../data.ts'
import { Refusal } from '../record/connection.ts'
import { messageOf } from '../record/statement.ts'
import { analyze } from '../sql/analysis.ts'
import { cachedStatement } from './statement-cache.ts'

const TIMEOUT_MS = 5000

function refuseAsLate(): never {
  throw new Refusal(`The database gave no plan within ${TIMEOUT_MS / 1000} seconds.`)
}

async function explanationOf(id: unknown, profile: Profile): Promise<Explanation> {
  const data = profile.collectors.db as unknown as DbData | undefined
  const query = Number.isInteger(id) ? data?.queries[id as number] : undefined
  const database = query && data?.connections[query.connection]
  if (!query || !database) {
    const message = 'Send { id }, the position of a statement among the queries of this profile.'
    throw new HTTPException(400, { message })
  }
  if (!database.explain) return { refused: 'Lantern has no way to reach this database.' }
  const raw = cachedStatement(profile.id, id as number)
  if (!raw) {
    return {
      refused:
        'The values of this statement are gone: they are kept only in memory, for recent requests, and only up to a size. Run the request again.',
    }
  }
  const { parts, type, cut } = analyze(raw.sql, database.dialect)
  if (cut) return { refused: 'This text is too long to be checked, so it is not explained.' }
  if (parts > 1) return { refused: 'This text holds several statements, so it is not explained.' }
  if (type === 'transaction' || type === 'other') {
    return { refused: 'Only a SELECT, INSERT, UPDATE or DELETE has a plan.' }
  }
  // A plan and an error quote the statement's values, in spellings of the database's own.
  try {
    const planning = raw.explain(raw.sql, raw.params)
    const plan = await withTimeout(planning, TIMEOUT_MS, refuseAsLate, { unref: true })
    return { plan: query.masked ? plan.map((step) => ({ ...step, notes: [] })) : plan }
  } catch (fault) {
    if (fault instanceof Refusal) return { refused: fault.message }
    const reason = query.masked ? 'its message may quote a secret.' : messageOf(fault)
    return { refused: `The database could not explain it: ${reason}` }
  }
}

/** Takes the id of a recorded statement, and never SQL. */
export const explain: Action = (input, { profile }) =>
  explanationOf((input as { id?: unknown } | null)?.id, profile)
