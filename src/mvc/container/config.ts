import { suggestion } from '../../broker/checks.ts'
import { activeEntries } from '../config/entries.ts'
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

const isFunction = (value: unknown): boolean => typeof value === 'function'
const isAbstractFactory = (value: unknown): boolean =>
  isFunction(Object(value).canCreate) && isFunction(Object(value).create)

const RULES: Record<keyof ContainerConfig, [expected: string, test: (value: unknown) => boolean]> =
  {
    services: ['anything', () => true],
    invokables: ['a class', (value) => isFunction(value) && 'prototype' in Object(value)],
    factories: ['a function', isFunction],
    abstractFactories: ['an object with canCreate() and create()', isAbstractFactory],
    aliases: ['the name of a service', (value) => typeof value === 'string'],
    shared: ['true or false', (value) => value === true],
    delegators: ['a list of functions', (value) => Array.isArray(value) && value.every(isFunction)],
    initializers: ['a function', isFunction],
  }

/** Services are built lazily, so without this a mistake would show only at the first lookup. */
export function checkContainerConfig(config: object, label: string): void {
  for (const [kind, definitions] of activeEntries<unknown>({ ...config })) {
    if (!Object.hasOwn(RULES, kind)) {
      throw new TypeError(`There is no "${label}.${kind}".${suggestion(kind, Object.keys(RULES))}`)
    }
    if (kind === 'shared' && definitions === true) continue
    const isList = kind === 'abstractFactories' || kind === 'initializers'
    if (typeof definitions !== 'object' || Array.isArray(definitions) !== isList) {
      throw new TypeError(`"${label}.${kind}" must be ${isList ? 'a list' : 'an object'}.`)
    }
    const [expected, test] = RULES[kind as keyof ContainerConfig]
    for (const [name, value] of activeEntries<unknown>({ ...definitions })) {
      if (!test(value)) throw new TypeError(`"${label}.${kind}.${name}" must be ${expected}.`)
    }
  }
}
