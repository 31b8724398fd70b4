import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { dbCollector } from '../../../collectors/db/index.ts'
import { lanternApp } from '../../support/app.ts'
import { serveApp } from '../../support/serve.ts'

/**
 * Serves an app with the collector. `run(work)` does the work in a request of its own, and gives
 * the collector's data, with the work's `result`, the `profile` and a way to `explain`.
 */
export async function profiled(options = {}, collectors = {}) {
  const app = lanternApp({ collectors: { db: dbCollector(options), ...collectors } })
  const jobs = []
  app.all('/work/:job', async (c) => {
    const job = jobs[Number(c.req.param('job'))]
    try {
      job.result = await job.work(c)
    } catch (thrown) {
      job.thrown = { thrown }
    }
    return c.text('done')
  })
  const site = await serveApp(app)
  return async function run(work, init?) {
    const job = { work, result: undefined, thrown: undefined }
    const profile = await site.profile(`/work/${jobs.push(job) - 1}`, init)
    if (job.thrown) throw job.thrown.thrown
    if (profile.errors.length > 0) throw new Error(JSON.stringify(profile.errors))
    const action = (input) => site.action(profile.id, 'db', 'explain', input)
    return {
      ...profile.collectors.db,
      result: job.result,
      profile,
      action,
      explain: async (id) => (await (await action({ id })).json()).result,
      reload: async () =>
        (await (await site.fetch(`/_lantern/api/profiles/${profile.id}`)).json()).collectors.db,
    }
  }
}

/** The text of the line that a site points at. */
export function lineAt(site) {
  return site && readFileSync(site.file, 'utf8').split('\n')[site.line - 1].trim()
}

/** Each statement as `[sql, rows]`, or `[sql, 'failed']`. */
export const outline = ({ queries }) =>
  queries.map(({ sql, rows, error }) => [sql, error === null ? rows : 'failed'])

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lantern-db-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

export const ignore = () => {}
