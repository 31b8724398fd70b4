import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'

export type CacheCollectorOptions = Record<never, never>
export type CacheData = null

export function cacheCollector(options: CacheCollectorOptions = {}): Collector<CacheData> {
  warnAboutOptions('cacheCollector', options, {})
  return defineCollector({ name: 'cache', collect: () => null, entry: () => null })
}
