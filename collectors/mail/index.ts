import { type Collector, defineCollector } from '../../src/authoring/index.ts'
import { warnAboutOptions } from '../../src/authoring/internal.ts'

export type MailCollectorOptions = Record<never, never>
export type MailData = null

export function mailCollector(options: MailCollectorOptions = {}): Collector<MailData> {
  warnAboutOptions('mailCollector', options, {})
  return defineCollector({ name: 'mail', collect: () => null, entry: () => null })
}
