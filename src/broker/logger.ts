import { format } from 'node:util'
import { must } from '../options/rules.ts'

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const

export type LogLevel = (typeof LOG_LEVELS)[number]

/** The shape of a pino logger. An error is the field `err`. */
export type Logger = Record<LogLevel, (fields: Record<string, unknown>, message: string) => void>

/** While a console command runs, logs go to stderr, so that stdout holds only its JSON. */
export const consoleCommands = { running: 0 }

function toConsole(level: LogLevel): Logger[LogLevel] {
  return ({ args, err }, message) => {
    const parts = ['%s', message, ...[args, err].filter((part) => part !== undefined)]
    if (consoleCommands.running > 0) process.stderr.write(`${format(...parts)}\n`)
    else console[level](...parts)
  }
}

export const consoleLogger: Logger = {
  debug: toConsole('debug'),
  info: toConsole('info'),
  warn: toConsole('warn'),
  error: toConsole('error'),
}

export const loggerRule = must(
  `an object with the methods ${LOG_LEVELS.join(', ')}`,
  (logger) => LOG_LEVELS.every((level) => typeof Object(logger)[level] === 'function'),
  { secret: true },
)

/** Wraps a logger so that if it throws, the call goes on and the message goes to the console. */
export function guardLogger(logger: Logger): Logger {
  const guarded = LOG_LEVELS.map((level): [LogLevel, Logger[LogLevel]] => {
    return [
      level,
      (fields, message) => {
        try {
          logger[level](fields, message)
        } catch (err) {
          consoleLogger[level](fields, message)
          consoleLogger.error({ err }, "The broker's logger threw.")
        }
      },
    ]
  })
  return Object.fromEntries(guarded) as Logger
}
