import { isObject, matches, must, type Rules, shape } from '../../options/rules.ts'
import type { Command } from '../command.ts'
import { anything, throwFirst } from '../option-rules.ts'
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

const RULES: Rules = {
  id: must('a string that is not empty', (id) => typeof id === 'string' && id !== ''),
  name: anything,
  service: anything,
  class: anything,
  factory: anything,
  options: anything,
  priority: must('a number', (value) => typeof value === 'number' && !Number.isNaN(value)),
  operations: must('an object of settings by method name', isObject),
}

// With a dot, the service's events would have four segments, and slip past a guard on `init.*.*`.
const nameRule = must(
  'a string with no space, dot, slash or "*", such as "user-profile"',
  matches(/^[^\s.*/]+$/),
)

export function checkRegistration(registration: Registration): void {
  if (!isObject(registration as unknown)) throw new TypeError('A registration must be an object.')
  const subject = `Service "${registration.id ?? registration.name ?? ''}"`
  throwFirst(subject, [...shape(RULES)(registration, ''), ...nameRule(registration.name, 'name')])
  const problem = findSourceProblem(registration)
  if (problem) throw new TypeError(`${subject}: ${problem}`)
  for (const [name, settings] of Object.entries(registration.operations ?? {})) {
    checkSettings(`${subject}, operation "${name}"`, name, settings)
  }
}

/** Checks that exactly one of `service`, `class` and `factory` is given, and is what it says. */
function findSourceProblem(registration: Registration): string | undefined {
  const { service } = registration
  const [source, ...others] = SOURCES.filter((key) => registration[key] !== undefined)
  if (!source || others.length > 0) return 'give exactly one of "service", "class" and "factory".'
  const isClass = /^class[\s{]/.test(sourceCodeOf(registration[source]))
  if (source !== 'class' && isClass) return `"${source}" is a class. Give it as "class".`
  if (source === 'service') {
    if (service instanceof Promise) return '"service" is a promise. Await it, or give a "factory".'
    return isService(service) ? undefined : '"service" must be an object or a function.'
  }
  if (typeof registration[source] !== 'function') return `"${source}" must be a function.`
  const isConstructor = source === 'factory' || registration.class?.prototype
  return isConstructor ? undefined : '"class" is not a class. Give it as "factory".'
}

function sourceCodeOf(value: unknown): string {
  return typeof value === 'function' ? Function.prototype.toString.call(value) : ''
}

export function isService(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}
