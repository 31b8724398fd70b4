import { isObject } from '../../options/rules.ts'
import type { ContextPattern } from './contexts.ts'
import {
  checkSettings,
  type LogSetting,
  type OperationSettings,
  type TriggerSetting,
} from './settings.ts'

type Method = (...args: never[]) => unknown
type MethodContext = Pick<ClassMethodDecoratorContext, 'kind' | 'name' | 'static' | 'private'> & {
  readonly metadata?: object | undefined
}
type OperationDecorator = (method: Method, context: MethodContext) => void
type SettingsByMethod = Map<string, OperationSettings>

// Settings are kept in the class's metadata, where they outlive another decorator replacing the
// method. tsc's output has metadata only if this symbol exists; it is the one esbuild falls back on.
const METADATA: symbol = Reflect.get(Symbol, 'metadata') ?? Symbol.for('Symbol.metadata')
Reflect.set(Symbol, 'metadata', METADATA)
const SETTINGS = Symbol.for('hono-lantern.operations')

function own(holder: unknown, key: PropertyKey): unknown {
  return holder ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined
}

/** Reads only the class that defines the method, so an override inherits no settings. */
export function decoratedSettings(prototype: object, name: string): OperationSettings | undefined {
  const metadata = own(own(prototype, 'constructor'), METADATA)
  return (own(metadata, SETTINGS) as SettingsByMethod | undefined)?.get(name)
}

function decorator(label: string, added: OperationSettings): OperationDecorator {
  return (_method, context) => {
    if (!isObject(context) || !context.metadata) {
      throw new TypeError(
        `@${label} is a standard decorator: use TypeScript 5.2 or later with "experimentalDecorators" off, or give the settings as "operations" when you register the service.`,
      )
    }
    const { kind, name, metadata } = context
    if (kind !== 'method' || context.static || context.private || typeof name !== 'string') {
      throw new TypeError(
        `@${label} belongs on a public instance method, not on "${String(name)}".`,
      )
    }
    checkSettings(`@${label} on "${name}"`, name, added)
    const byMethod = (own(metadata, SETTINGS) as SettingsByMethod | undefined) ?? new Map()
    Reflect.set(metadata, SETTINGS, byMethod)
    const settings = { ...byMethod.get(name) }
    // Decorators are applied from the bottom up, and lists should read from the top down.
    for (const [key, value] of Object.entries(added)) {
      settings[key] = Array.isArray(value) ? [...value, ...(settings[key] ?? [])] : value
    }
    byMethod.set(name, settings)
  }
}

/**
 * Exposes an operation beyond `native`.
 * @example class Users { @Contexts('http-get', 'cli') find(id: string) {} }
 */
export function Contexts(...contexts: ContextPattern[]): OperationDecorator {
  return decorator('Contexts', { contexts })
}

/**
 * Fires `pre.<service>.<operation>` before the method, or `post.…` after it.
 * @example class Users { @Trigger('pre', { type: 'post', name: '<service>.changed' }) save() {} }
 */
export function Trigger(...triggers: [TriggerSetting, ...TriggerSetting[]]): OperationDecorator {
  return decorator('Trigger', { triggers })
}

/**
 * Gives an operation more names.
 * @example class Users { @Alias('httpDelete') remove(id: string) {} }
 */
export function Alias(...aliases: string[]): OperationDecorator {
  return decorator('Alias', { aliases })
}

/**
 * Names the arguments, so that named values can fill them. A trailing `?` makes one optional.
 * @example class Users { @Params('name', 'specs?') create(name: string, specs?: object) {} }
 */
export function Params(...params: string[]): OperationDecorator {
  return decorator('Params', { params })
}

/**
 * Logs each call, with the arguments that it names and no others.
 * @example class Users { @Log({ args: ['name'] }) @Params('name') create(name: string) {} }
 */
export function Log(setting?: LogSetting): OperationDecorator
export function Log(method: Method, context: MethodContext): void
export function Log(first?: LogSetting | Method, context?: MethodContext): unknown {
  if (context) return decorator('Log', { log: true })(first as Method, context)
  return decorator('Log', { log: (first as LogSetting | undefined) ?? true })
}

/**
 * Keeps a method from being an operation.
 * @example class Users { @Exclude connect() {} }
 */
export function Exclude(): OperationDecorator
export function Exclude(method: Method, context: MethodContext): void
export function Exclude(method?: Method, context?: MethodContext): unknown {
  const decorate = decorator('Exclude', { exclude: true })
  return context ? decorate(method as Method, context) : decorate
}
