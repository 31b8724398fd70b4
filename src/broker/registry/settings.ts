import { type ContextPattern, expandContexts } from '../calls/contexts.ts'
import { LOG_LEVELS, type LogLevel } from '../calls/logging.ts'
import { checkKeys, isRecord } from '../checks.ts'

/** `name` replaces the event's usual name; `<service>` in it stands for the service's name. */
export type TriggerSetting = 'pre' | 'post' | { type: 'pre' | 'post'; name?: string }

export interface LogSetting {
  /** The arguments to log: names from `params`, or fields of a last object argument. Default none. */
  args?: readonly string[]
  /** Default `info`. */
  level?: LogLevel
}

/** What the decorators say, as plain data. */
export interface OperationSettings {
  /** Where it can be called from, besides `native`. */
  contexts?: readonly ContextPattern[]
  triggers?: readonly TriggerSetting[]
  log?: boolean | LogSetting
  aliases?: readonly string[]
  /** The names of its arguments, in order. A trailing `?` makes one optional. */
  params?: readonly string[]
  /** It is not an operation. */
  exclude?: boolean
}

const KEYS = ['contexts', 'triggers', 'log', 'aliases', 'params', 'exclude']

export function isOperationName(name: string): boolean {
  return name !== '' && name[0] !== '_' && !(name in Object.prototype)
}

function checkOperationName(name: string): void {
  if (!isOperationName(name)) {
    throw new TypeError(
      `"${name}" cannot be an operation: names that start with "_", and those of Object.prototype, never are. Rename it.`,
    )
  }
}

/** Throws an error that names `subject` if the settings are not well formed. */
export function checkSettings(subject: string, name: string, settings: OperationSettings): void {
  checkKeys(subject, settings, KEYS)
  try {
    if (settings.exclude !== true) checkOperationName(name)
    expandContexts(strings('contexts', settings.contexts))
    strings('aliases', settings.aliases).forEach(checkOperationName)
    strings('params', settings.params)
    checkTriggers(settings.triggers ?? [])
    checkLog(settings.log ?? false)
    if (typeof (settings.exclude ?? false) !== 'boolean') {
      throw new TypeError('"exclude" must be true or false.')
    }
  } catch (error) {
    throw new TypeError(`${subject}: ${(error as Error).message}`)
  }
}

function strings(key: string, value: unknown = []): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string' && item)) return value
  throw new TypeError(`"${key}" must be a list of names.`)
}

function checkTriggers(triggers: unknown): void {
  const isTrigger = (trigger: unknown): boolean => {
    if (!isRecord(trigger)) return trigger === 'pre' || trigger === 'post'
    checkKeys('A trigger', trigger, ['type', 'name'])
    return /^(pre|post)$/.test(String(trigger.type)) && typeof (trigger.name ?? '') === 'string'
  }
  if (!Array.isArray(triggers) || !triggers.every(isTrigger)) {
    throw new TypeError(`"triggers" must be a list of 'pre', 'post' or { type, name }.`)
  }
}

function checkLog(log: boolean | LogSetting): void {
  if (typeof log === 'boolean') return
  checkKeys('"log"', log, ['args', 'level'])
  strings('log.args', log.args)
  if (!LOG_LEVELS.includes(log.level ?? 'info')) {
    throw new TypeError(`"log.level" must be one of ${LOG_LEVELS.join(', ')}.`)
  }
}
