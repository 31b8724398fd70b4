import { boolean, isObject, listOf, must, oneOf, type Rule, shape } from '../../options/rules.ts'
import { LOG_LEVELS, type LogLevel } from '../logger.ts'
import { anything, nullable, throwFirst } from '../option-rules.ts'
import { type ContextPattern, expandContexts } from './contexts.ts'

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

const names = must(
  'a list of names',
  (value) => Array.isArray(value) && value.every((item) => typeof item === 'string' && item),
)
const stage = oneOf('pre', 'post')
const triggerFields = shape({
  type: anything,
  name: nullable(must('a string', (name) => typeof name === 'string')),
})
const trigger: Rule = (value, path) =>
  isObject(value)
    ? [...triggerFields(value, path), ...stage(value.type, `${path}.type`)]
    : stage(value, path)
const logRule = shape({ args: names, level: nullable(oneOf(...LOG_LEVELS)) })

const settingsRule = shape({
  contexts: names,
  triggers: nullable(listOf(trigger)),
  log: nullable((value, path) => (typeof value === 'boolean' ? [] : logRule(value, path))),
  aliases: names,
  params: names,
  exclude: nullable(boolean),
})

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
  if (!isObject(settings as unknown)) throw new TypeError(`${subject} must be an object.`)
  throwFirst(subject, settingsRule(settings, ''))
  try {
    if (settings.exclude !== true) checkOperationName(name)
    expandContexts(settings.contexts ?? [])
    settings.aliases?.forEach(checkOperationName)
  } catch (error) {
    throw new TypeError(`${subject}: ${(error as Error).message}`)
  }
}
