import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'

export type AiCollectorOptions = Record<never, never>
export type AiData = null

export function aiCollector(options: AiCollectorOptions = {}): Collector<AiData> {
  warnAboutOptions('aiCollector', options, {})
  return defineCollector({ name: 'ai', collect: () => null, entry: () => null })
}
