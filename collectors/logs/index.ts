import { type Collector, defineCollector } from '../../src/authoring.ts'
import { boolean } from '../../src/options/rules.ts'
import { warnAboutOptions } from '../check-options.ts'
import { constant } from '../constant.ts'
import { watchConsole } from './console.ts'
import { Journal, type LogsData } from './journal.ts'
import { watchPino } from './pino.ts'

export { dump } from './dump.ts'
export type { LogLevel, LogLine, LogsData } from './journal.ts'

export interface LogsCollectorOptions {
  /** `false` saves the cost of finding the line that logged. Default `true`. */
  callSites?: boolean
}

const LABELS = {
  error: 'Errors',
  warn: 'Warnings',
  info: 'Info',
  debug: 'Debug',
  trace: 'Trace',
  dump: 'Dumps',
}

function watchLoggers(): () => void {
  const undos = [watchConsole(), watchPino()]
  return () => {
    for (const undo of undos) undo()
  }
}

const noLines = constant<LogsData>({ count: 0, omitted: 0, levels: {}, lines: [] })

/**
 * What the request logged through `console`, pino and `dump`.
 * @example lantern({ collectors: { logs: logsCollector({ callSites: false }) } })
 */
export function logsCollector(
  options: LogsCollectorOptions = {},
): Collector<LogsData, Journal, 'http' | 'job' | 'cli'> {
  const { callSites = true } = warnAboutOptions('logsCollector', options, { callSites: boolean })
  return defineCollector({
    name: 'logs',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchLoggers,
    start: (_c, scope) => new Journal(scope, callSites),
    collect: (_c, { data }, scope) => (data.count > 0 ? data : noLines(scope)),
    entry({ count, levels }) {
      if (count === 0) return null
      const details: Record<string, number> = {}
      for (const [level, label] of Object.entries(LABELS)) {
        const lines = levels[level as keyof typeof LABELS]
        if (lines) details[label] = lines
      }
      const status = levels.error ? 'error' : levels.warn ? 'warn' : 'ok'
      return { label: 'Logs', value: count, icon: 'logs', status, details }
    },
  })
}
