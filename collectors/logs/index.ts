import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { constant, warnAboutOptions } from '../../src/authoring/internal.ts'
import { boolean } from '../../src/options/rules.ts'
import { watchCommonJs } from '../patching/module-loader.ts'
import { Patches } from '../patching/patches.ts'
import { LogBuffer } from './buffer.ts'
import { watchConsole } from './console.ts'
import type { LogsData } from './data.ts'
import { logFindings } from './findings.ts'
import { forgetLoggers } from './loggers.ts'
import { hookPino, watchPinoChannel } from './pino.ts'
import { hookUnreadLogger, reportUnread, watchOutput } from './unread.ts'
import { hookWinston } from './winston.ts'

export type { LogLevel, LogLine, LogsData } from './data.ts'
export { dump } from './dump.ts'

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
  const patches = new Patches()
  // These loggers are CommonJS, so each is hooked as the app loads it, and none is loaded for that.
  const onModule = (path: string, exports: unknown): void => {
    const file = path.replaceAll('\\', '/')
    for (const hook of [hookPino, hookWinston, hookUnreadLogger]) hook(patches, file, exports)
  }
  watchOutput(patches)
  const undos = [
    watchCommonJs('logs', onModule),
    watchConsole(),
    watchPinoChannel(),
    () => patches.undo(),
    forgetLoggers,
  ]
  return () => {
    for (const undo of undos) undo()
  }
}

const noLines = constant<LogsData>({ count: 0, omitted: 0, levels: {}, lines: [] })

/**
 * What the request logged through `console`, pino, winston and `dump`.
 * @example lantern({ collectors: { logs: logsCollector({ callSites: false }) } })
 */
export function logsCollector(
  options: LogsCollectorOptions = {},
): Collector<LogsData, LogBuffer, 'http' | 'job' | 'cli'> {
  const { callSites = true } = warnAboutOptions('logsCollector', options, { callSites: boolean })
  return defineCollector({
    name: 'logs',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchLoggers,
    start: (_c, scope) => new LogBuffer(scope, callSites),
    collect(_c, buffer, scope) {
      const unread = reportUnread()
      if (unread.length > 0) return { ...buffer.data, unread }
      return buffer.data.count > 0 ? buffer.data : noLines(scope)
    },
    findings: logFindings,
    entry({ count, levels, unread }) {
      if (count === 0 && !unread) return null
      const details: Record<string, number | string> = {}
      for (const [level, label] of Object.entries(LABELS)) {
        const lines = levels[level as keyof typeof LABELS]
        if (lines) details[label] = lines
      }
      if (unread) details['Not read'] = unread.map(({ name }) => name).join(', ')
      const status = levels.error ? 'error' : levels.warn ? 'warn' : 'ok'
      return { label: 'Logs', value: count || 'not read', icon: 'logs', status, details }
    },
  })
}
