import { Hono } from 'hono'
import { recordQuery } from 'hono-lantern'
import { dbCollector, timeCollector } from 'hono-lantern/collectors'
import { profile } from 'hono-lantern/testing'
import { testLantern } from '../support/app.ts'

/** With these, a busy machine adds no findings. */
export const neverSlow = () => ({
  time: timeCollector({ slowMs: Infinity }),
  db: dbCollector({ slowMs: Infinity }),
})

export function runQueries(count, sql = 'SELECT name FROM artists WHERE id = ?') {
  for (let id = 0; id < count; id++) recordQuery({ sql, params: [id], durationMs: 1 })
}

/** The profile of one request to an app that has this handler. */
export async function profileOf(handler, path = '/albums', init = {}) {
  const app = new Hono().use(testLantern({ collectors: neverSlow() }))
  app.all('*', handler).onError((_, c) => c.text('sorry', 500))
  return (await profile(app, path, init)).profile
}
