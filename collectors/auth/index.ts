import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'

export type AuthCollectorOptions = Record<never, never>
export type AuthData = null

export function authCollector(options: AuthCollectorOptions = {}): Collector<AuthData> {
  warnAboutOptions('authCollector', options, {})
  return defineCollector({ name: 'auth', collect: () => null, entry: () => null })
}
