import { resolve } from 'node:path'
import { ensureNode24 } from '../../../scripts/node24.js'
import { startServer, useServer } from '../server.ts'

/** The first date at which `nodejs_compat` gives a Worker `process`, and the newest one tested. */
export const DATES = { old: '2024-09-23', new: '2026-12-01' }

const DEFAULTS = {
  entry: 'worker.ts',
  date: DATES.new,
  flags: ['nodejs_compat'],
  nodeEnv: 'development',
}
/** Miniflare needs the chance to stop workerd. */
const ENV = { STOP_SIGNAL: 'SIGTERM' }

/** `options` are those of `lantern()`, or `false` for none. */
export function settingsOf({ options = {}, ...given }) {
  return { ...DEFAULTS, define: { OPTIONS: JSON.stringify(options) }, ...given }
}

const commandOf = (given) => [
  process.env.NODE_24 ?? ensureNode24(),
  resolve('test/runtimes/workerd/serve.js'),
  JSON.stringify(settingsOf(given)),
]

export const useWorker = (project, given = {}) => useServer(project, commandOf(given), ENV)
export const startWorker = (project, given = {}) => startServer(project, commandOf(given), ENV)
