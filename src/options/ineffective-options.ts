import type { RegisteredCollector } from '../profiler/collector-registry.ts'
import type { ProfilerOptions } from './resolve.ts'
import { didYouMean } from './rules.ts'

/** A host pattern with an empty label, such as "." or "shop..test". */
const EMPTY_LABEL = /\.\.|^\*?\.(:|$)/

/** One sentence for each option that is well formed, but can have no effect. */
export function findIneffectiveOptions(options: ProfilerOptions, builtIn: string[]): string[] {
  const { collectors = {}, toolbar, allow, config } = options
  const entries = (typeof toolbar === 'object' && toolbar.entries) || {}
  const named = [...builtIn, ...Object.keys(collectors)]
  const unknownOff = (path: string, settings: object, known: string[]): string[] =>
    Object.entries(settings)
      .filter(([name, value]) => (value === false || value === null) && !known.includes(name))
      .map(([name]) => `"${path}.${name}" turns off no collector.${didYouMean(name, known)}`)
  const sentences = [
    ...unknownOff('collectors', collectors, builtIn),
    ...unknownOff('toolbar.entries', entries, named),
    ...(allow?.hosts ?? [])
      .filter((host) => EMPTY_LABEL.test(host) || Number(/:(\d+)$/.exec(host)?.[1]) > 65_535)
      .map((host) => `"${host}" in "allow.hosts" matches no host. Write it as "shop.test".`),
  ]
  for (const [name, collector] of Object.entries(collectors)) {
    if (collector && (collector as RegisteredCollector).kinds?.length === 0)
      sentences.push(`"collectors.${name}.kinds" is empty, so that collector never runs.`)
  }
  if (config && collectors.config) {
    sentences.push(
      '"config" is not shown, since "collectors.config" replaces the collector that takes it. Pass it to configCollector({ config }).',
    )
  }
  return sentences
}
