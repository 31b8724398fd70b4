import { format } from 'node:util'
import { isRecord } from '../checks.ts'
import type { Operation } from '../registry/operations.ts'
import type { Command } from './command.ts'

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const

export type LogLevel = (typeof LOG_LEVELS)[number]

/** The shape of a pino logger. An error is the field `err`. */
export type Logger = Record<LogLevel, (fields: Record<string, unknown>, message: string) => void>

/** How many console commands are running. Their standard output is for their JSON alone. */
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

/** A broken logger must neither fail a call that has done its work, nor hide what it was told. */
export function guardLogger(logger: Logger): Logger {
  const guarded = LOG_LEVELS.map((level): [LogLevel, Logger[LogLevel]] => {
    if (typeof logger?.[level] !== 'function') {
      throw new TypeError(`"logger" must have the methods ${LOG_LEVELS.join(', ')}.`)
    }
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

/** The fields of an operation's log line, with the arguments that its `log` setting names. */
export function logFields(operation: Operation, command: Command): Record<string, unknown> {
  const { service, context, args } = command
  const last = args.at(-1)
  const named = operation.log?.args?.map((name) => {
    const position = operation.params?.findIndex((param) => param.name === name) ?? -1
    if (position >= 0) return [name, args[position]]
    return [name, isRecord(last) && Object.hasOwn(last, name) ? last[name] : undefined]
  })
  const fields = { service, operation: operation.name, context }
  return named ? { ...fields, args: Object.fromEntries(named) } : fields
}
