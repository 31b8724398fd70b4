import type { CallSite, Captured } from '../../src/authoring/index.ts'

export type LogLevel = 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'dump'

export interface LogLine {
  level: LogLevel
  /** What was called, such as `console.log`, `pino.fatal` or `dump`. */
  via: string
  atMs: number
  message: Captured<string>
  /** What was logged besides the message, as it was at the call. */
  values: Captured<unknown[]>
  site?: CallSite
}

export interface UnreadLogger {
  name: string
  advice: string
}

export interface LogsData {
  count: number
  /** Lines that are counted but not listed. */
  omitted: number
  /** How many lines had each level that was used. */
  levels: Partial<Record<LogLevel, number>>
  lines: LogLine[]
  /** Loggers whose lines could not be read, in this request or an earlier one, each with what to change. */
  unread?: UnreadLogger[]
}
