import type { LogLevel } from './data.ts'

const NAMES = {
  error: ['emerg', 'emergency', 'alert', 'crit', 'critical', 'fatal', 'error'],
  warn: ['warn', 'warning'],
  info: ['notice', 'info', 'http'],
  debug: ['verbose', 'debug'],
  trace: ['silly', 'trace'],
}

/** The levels of pino, npm and syslog, by name. */
export const NAMED_LEVELS = new Map<string, LogLevel>(
  Object.entries(NAMES).flatMap(([level, names]) => names.map((name) => [name, level as LogLevel])),
)
