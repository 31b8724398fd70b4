import type { Command } from '../calls/command.ts'
import { checkKeys, isRecord } from '../checks.ts'
import type { Broker, UntypedServices } from '../types.ts'
import { checkSettings, type OperationSettings } from './settings.ts'

/**
 * What a class's constructor or a factory is given.
 * @example class Users { constructor({ broker, options }: ServiceDependencies<Services, Options>) {} }
 */
export interface ServiceDependencies<
  Services = UntypedServices,
  Options = Record<string, unknown>,
  Container = unknown,
> {
  broker: Broker<Services>
  options: Options
  /** The `container` that the broker was created with, as under the MVC layer. */
  container: Container
}

/** A function answers every operation, or throws `UnsupportedOperationError`. */
export type ServiceFunction = (command: Command) => unknown

/** Give one of `service`, `class` and `factory`. */
export interface Registration<Services = UntypedServices> {
  /** For `enable` and `disable`. Default: the name, `#` and a number. */
  id?: string
  /** Case is ignored. Many registrations may share one. */
  name: string
  service?: ServiceFunction | object
  /** Built once, on first use. */
  class?: new (
    dependencies: never,
  ) => object
  /** Called once, on first use. It may be async. */
  factory?(dependencies: ServiceDependencies<Services, unknown>): ServiceFunction | object
  options?: unknown
  /** The highest is asked first. Default 1. */
  priority?: number
  /** Settings by method. Each replaces what a decorator says of the same setting. */
  operations?: Readonly<Record<string, OperationSettings>>
}

const SOURCES = ['service', 'class', 'factory'] as const
const KEYS = ['id', 'name', ...SOURCES, 'options', 'priority', 'operations']

export function checkRegistration(registration: Registration): void {
  const subject = `Service "${registration?.id ?? registration?.name ?? ''}"`
  checkKeys(isRecord(registration) ? subject : 'A registration', registration, KEYS)
  const fault = faultOf(registration)
  if (fault) throw new TypeError(`${subject}: ${fault}`)
  for (const [name, settings] of Object.entries(registration.operations ?? {})) {
    checkSettings(`${subject}, operation "${name}"`, name, settings)
  }
}

function faultOf(registration: Registration): string | undefined {
  const { id = '#', name, service, priority = 1, operations = {} } = registration
  // With a dot, its events would have a segment too many, and slip past a guard on `init.*.*`.
  if (typeof name !== 'string' || !/^[^\s.*/]+$/.test(name)) {
    return '"name" must be a string with no space, dot, slash or "*", such as "user-profile".'
  }
  if (typeof id !== 'string' || id === '') return '"id" must be a string.'
  if (typeof priority !== 'number' || Number.isNaN(priority)) return '"priority" must be a number.'
  if (!isRecord(operations)) return '"operations" must be an object of settings by method name.'
  const [source, ...others] = SOURCES.filter((key) => registration[key] !== undefined)
  if (!source || others.length > 0) return 'give exactly one of "service", "class" and "factory".'
  const isClass = /^class[\s{]/.test(sourceOf(registration[source]))
  if (source !== 'class' && isClass) return `"${source}" is a class. Give it as "class".`
  if (source === 'service') {
    if (service instanceof Promise) return '"service" is a promise. Await it, or give a "factory".'
    return isService(service) ? undefined : '"service" must be an object or a function.'
  }
  if (typeof registration[source] !== 'function') return `"${source}" must be a function.`
  const isConstructor = source === 'factory' || registration.class?.prototype
  return isConstructor ? undefined : '"class" is not a class. Give it as "factory".'
}

function sourceOf(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : ''
}

export function isService(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}
