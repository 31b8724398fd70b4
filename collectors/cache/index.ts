import { type Collector, defineCollector, type Scope } from '../../src/authoring/index.ts'
import { constant, contain, warnAboutOptions } from '../../src/authoring/internal.ts'
import { boolean, threshold } from '../../src/options/rules.ts'
import { formatMs } from '../../src/report/format.ts'
import { CommandLog } from './command-log.ts'
import { type CacheData, emptyData } from './data.ts'
import { Discovery } from './discovery.ts'
import { cacheFindings } from './findings.ts'

export type { CacheData } from './data.ts'

export interface CacheCollectorOptions {
  /** `false` saves the cost of finding the line that sent each command. Default `true`. */
  callSites?: boolean
  /** This many reads from one place are flagged as a loop. Default 5. */
  repeats?: number
}

const RULES = { callSites: boolean, repeats: threshold(2) }
const noCommands = constant(emptyData())

let installed: Discovery | undefined

function hookClients(): () => void {
  const discovery = new Discovery()
  installed = discovery
  return () => {
    installed = undefined
    discovery.stop()
  }
}

function collect(_c: unknown, log: unknown, scope: Scope): CacheData {
  const data = (log as CommandLog).report()
  const unread = contain('cache', () => installed?.unread())
  return unread?.length ? { ...(data ?? emptyData()), unread } : (data ?? noCommands(scope))
}

/**
 * Redis commands and Workers KV calls, with their hits and misses. It finds ioredis, node-redis
 * and Bun's client by itself.
 * @example lantern({ collectors: { cache: cacheCollector({ repeats: 10 }) } })
 */
export function cacheCollector(
  options: CacheCollectorOptions = {},
): Collector<CacheData, unknown, 'http' | 'job' | 'cli'> {
  const { callSites = true, repeats = 5 } = warnAboutOptions('cacheCollector', options, RULES)
  const settings = { callSites, repeats }
  return defineCollector({
    name: 'cache',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: hookClients,
    start(_c, scope): unknown {
      installed?.hookLateModules()
      return new CommandLog(scope, settings)
    },
    collect,
    findings: cacheFindings,
    entry({ count, hits, misses, failed, durationMs, findings }) {
      if (count === 0) return null
      const time = formatMs(durationMs)
      const details = {
        Commands: count,
        ...(hits + misses > 0 && { Hits: hits, Misses: misses }),
        Time: time,
        ...(failed > 0 && { Failed: failed }),
      }
      const status = failed > 0 ? 'error' : findings.length > 0 ? 'warn' : 'ok'
      return { label: 'Cache', value: count, unit: `in ${time}`, icon: 'cache', status, details }
    },
  })
}
