import { typedChannel } from './channels.ts'
import { processWide } from './process-wide.ts'

/** Which module, file or option set one value of the merged configuration. */
export interface ConfigSource {
  /** The keys that lead to the value; a list item's is its index. */
  path: string[]
  source: string
  /** The sources whose values it replaced, earliest first. */
  overrides: string[]
}

/** What an MVC application is made of. It does not change once the application is built. */
export interface Composition {
  modules: string[]
  files: string[]
  config: object
  sources: ConfigSource[]
}

/** Keyed by the merged configuration, so that the config panel can show where each value was set. */
export const compositions = processWide('compositions', () => new WeakMap<object, Composition>())

/** Published as the application begins to handle each request or command. */
export const compositionChannel = typedChannel<Composition>('composition')

/** Published when a container has built a service, or failed to. */
export const buildChannel = typedChannel<{
  /** `container`, `controllers` or `controllerPlugins` in an application. */
  container: string
  service: string
  /** The service whose factory asked for this one. */
  neededBy: string | undefined
  shared: boolean
  failed: boolean
  durationMs: number
}>('build')

/** Published when the `form` plugin has run a schema. */
export const formChannel = typedChannel<{
  target: string
  vendor: string
  submitted: unknown
  /** As a Standard Schema returns it. */
  result: { value?: unknown; issues?: readonly unknown[] | undefined }
}>('form')
