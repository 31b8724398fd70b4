import type { NearMiss } from '../near-miss.ts'
import type { OperationSettings } from './settings.ts'

/** The options that a class or factory declares, or `unknown` if it takes any. */
type OptionsIn<Dependencies> = [Dependencies] extends [never]
  ? unknown
  : Dependencies extends { options: infer Options }
    ? string extends keyof Options
      ? unknown
      : Options
    : unknown

type OptionsOf<Maker> = Maker extends
  | (new (
      dependencies: infer Dependencies,
    ) => unknown)
  | ((dependencies: infer Dependencies) => unknown)
  ? OptionsIn<Dependencies>
  : unknown

type MadeBy<Maker> = Maker extends
  | (new (
      dependencies: never,
    ) => infer Made)
  | ((dependencies: never) => infer Made)
  ? Awaited<Made>
  : unknown

type Settings<Key extends string, Members> = {
  readonly [Each in Key]?: [NearMiss<Each, Members>] extends [never]
    ? OperationSettings
    : `Did you mean ${NearMiss<Each, Members>}?`
}

/** What `register` asks on top of `Registration`: that its parts fit each other's types. */
export interface CheckedRegistration<Declared, Service, Class, Factory, Key extends string> {
  service?: Service
  class?: Class
  factory?: Factory
  options?: NoInfer<OptionsOf<Class> & OptionsOf<Factory>>
  operations?: Settings<
    Key,
    NoInfer<keyof Declared | keyof Service | keyof MadeBy<Class> | keyof MadeBy<Factory>>
  >
}
