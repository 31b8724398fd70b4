import { didYouMean } from '../../options/rules.ts'
import { type CallContext, expandContexts } from './contexts.ts'
import { decoratedSettings } from './decorators.ts'
import { isOperationName, type LogSetting, type OperationSettings } from './settings.ts'

/** One operation of one responder, with its settings worked out. */
export interface Operation {
  name: string
  contexts: readonly CallContext[]
  aliases: readonly string[]
  /** `undefined` if none are declared. */
  params: readonly { name: string; required: boolean }[] | undefined
  triggers: readonly { type: 'pre' | 'post'; name?: string }[]
  log: LogSetting | undefined
}

/** By name and by alias. */
export type OperationTable = ReadonlyMap<string, Operation>

export type DeclaredOperations = Readonly<Record<string, OperationSettings>>

interface Method {
  /** How many arguments come before the first that has a default. */
  arity: number
  settings: OperationSettings | undefined
}

export function toOperation(
  name: string,
  settings: OperationSettings = {},
  arity = Number.POSITIVE_INFINITY,
): Operation {
  return {
    name,
    contexts: expandContexts(settings.contexts ?? []),
    aliases: settings.aliases ?? [],
    params: settings.params?.map((param, index) => ({
      name: param.replace(/\?$/, ''),
      required: !param.endsWith('?') && index < arity,
    })),
    triggers: (settings.triggers ?? []).map((type) => (typeof type === 'string' ? { type } : type)),
    log: settings.log === true ? {} : settings.log || undefined,
  }
}

export function paramNames(operation: Operation | undefined): string[] {
  return operation?.params?.map(({ name }) => name) ?? []
}

/** Reads descriptors, so that no getter runs. The nearest property of a name hides the others. */
function methodsOf(service: object): Map<string, Method> {
  const methods = new Map<string, Method>()
  const seen = new Set<string>()
  for (let holder = service; holder; holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (seen.has(name)) continue
      // `this.find = this.find.bind(this)` is still the method that the class decorated.
      if (holder === service && isBound(value, holder, name)) continue
      seen.add(name)
      if (typeof value !== 'function' || !isOperationName(name)) continue
      methods.set(name, { arity: value.length, settings: decoratedSettings(holder, name) })
    }
  }
  return methods
}

function isBound(value: unknown, instance: object, name: string): boolean {
  if (typeof value !== 'function' || !value.name.startsWith('bound ')) return false
  return name in (Object.getPrototypeOf(instance) ?? {})
}

/**
 * The operations of an object. `partial` is for a service that is not built yet: `service` is then
 * a prototype or absent, so a declared operation need not have a method.
 */
export function readOperations(
  id: string,
  service: object | undefined,
  declared: DeclaredOperations,
  partial: boolean,
): OperationTable {
  const methods = service ? methodsOf(service) : new Map<string, Method>()
  for (const [name, settings] of Object.entries(declared)) {
    const method = methods.get(name)
    if (!method && !partial && !settings.exclude) {
      throw new TypeError(
        `Service "${id}" has settings for "${name}", but no such method.${didYouMean(name, methods.keys())}`,
      )
    }
    const arity = method?.arity ?? Number.POSITIVE_INFINITY
    methods.set(name, { arity, settings: { ...method?.settings, ...settings } })
  }
  const table = new Map<string, Operation>()
  for (const [name, { arity, settings }] of methods) {
    if (settings?.exclude) continue
    const operation = toOperation(name, settings, arity)
    table.set(name, operation)
    for (const alias of operation.aliases) {
      if (methods.has(alias) || (table.get(alias) ?? operation) !== operation) {
        throw new TypeError(
          `Service "${id}": the alias "${alias}" of "${name}" is taken. Choose another.`,
        )
      }
      table.set(alias, operation)
    }
  }
  return table
}
