import { anything } from '../../broker/option-rules.ts'
import { listOf, must, type Rule, recordOf, shape } from '../../options/rules.ts'
import { activeFields } from '../config/entries.ts'
import type { Container } from './container.ts'

/**
 * The services of your application by name, for typed lookups.
 * @example
 * declare module 'hono-lantern/mvc' {
 *   interface Services { albums: Albums }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is filled by declaration merging
export interface Services {}

/** Declared as a method, so that a factory may annotate `options` with its own type. */
export type Factory<Made = unknown, Known = Services> = {
  make(container: Container<Known>, name: string, options: unknown): Made
}['make']

/** Wraps or replaces a service. `create` builds the original. */
export type Delegator<Made = unknown, Known = Services> = {
  wrap(container: Container<Known>, name: string, create: () => Made, options: unknown): Made
}['wrap']

type Each<Value> = Record<string, Value | false>

/** How a container makes its services. `false` in place of a definition removes it. */
export interface ContainerConfig<Made = unknown, Known = Services> {
  /** Ready objects. */
  services?: Each<Made>
  /** Classes, constructed with the creation options if there are any. */
  invokables?: Each<new (options: never) => Made>
  factories?: Each<Factory<Made, Known>>
  /** Asked in order for a name that has no definition. */
  abstractFactories?: {
    canCreate(container: Container<Known>, name: string): boolean
    create: Factory<Made, Known>
  }[]
  aliases?: Each<string>
  /** `false` builds a service, or all of them, anew for each lookup. Default true. */
  shared?: boolean | Record<string, boolean>
  /** The first in a list is the innermost. */
  delegators?: Each<Delegator<Made, Known>[]>
  /** Run on everything that the container builds. */
  initializers?: { run(instance: Made, container: Container<Known>): void }['run'][]
}

/** Holds the definition of each declared service to its type. Other names stay free. */
export interface Definitions<Known> {
  services?: { [Name in keyof Known]?: Known[Name] | false }
  invokables?: { [Name in keyof Known]?: (new (options: never) => Known[Name]) | false }
  factories?: { [Name in keyof Known]?: Factory<Known[Name], Known> | false }
}

const isFunction = (value: unknown): boolean => typeof value === 'function'
const isAbstractFactory = (value: unknown): boolean =>
  isFunction(Object(value).canCreate) && isFunction(Object(value).create)

/** The value is left out of the message: one in the wrong section may be a connection string. */
const definition = (expected: string, test: (value: unknown) => boolean): Rule =>
  must(expected, (value) => value === false || value == null || test(value), { secret: true })

const byName = (rule: Rule): Rule => recordOf(() => rule)
const sharedByName = byName(definition('true or false', (value) => value === true))

const configRule = shape({
  services: byName(anything),
  invokables: byName(
    definition('a class', (value) => isFunction(value) && 'prototype' in Object(value)),
  ),
  factories: byName(definition('a function', isFunction)),
  abstractFactories: listOf(
    definition('an object with canCreate() and create()', isAbstractFactory),
  ),
  aliases: byName(definition('the name of a service', (value) => typeof value === 'string')),
  shared: (value, path) => (value === true ? [] : sharedByName(value, path)),
  delegators: byName(
    definition('a list of functions', (value) => Array.isArray(value) && value.every(isFunction)),
  ),
  initializers: listOf(definition('a function', isFunction)),
} satisfies Record<keyof ContainerConfig, Rule>)

/** Services are built lazily, so without this a mistake would show only at the first lookup. */
export function checkContainerConfig(config: object, label: string): void {
  const [problem] = configRule(activeFields<unknown>({ ...config }), label)
  if (problem) throw new TypeError(problem)
}
