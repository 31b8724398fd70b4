import { type Collector, collectorState, defineCollector } from '../../src/authoring/index.ts'
import { constant, guarded, warnAboutOptions } from '../../src/authoring/internal.ts'
import { formatCount, formatMs } from '../../src/report/format.ts'
import { runtime } from '../../src/runtime/index.ts'
import { type CallFollower, followCalls, type OutgoingCall } from '../patching/outgoing-calls.ts'
import type { AiData } from './data.ts'
import { aiFindings } from './findings.ts'
import { watchAiSdk, watchAnthropic } from './global-reads.ts'
import { ModelLog } from './log.ts'
import { watchOfficialClients } from './official-clients.ts'

export type { AiData } from './data.ts'
export type AiCollectorOptions = Record<never, never>

/** Set until the first request, by when the app has loaded its clients. */
let onFirstRequest: (() => void) | undefined

function follow(call: OutgoingCall): CallFollower | undefined {
  if (call.method !== 'POST') return undefined
  // Another app of this process may have a collector of its own by this name.
  const begin = (): CallFollower | undefined =>
    collectorState<Partial<ModelLog>>('ai')?.followModelCall?.(call)
  return guarded('ai', begin, call.scope)()
}

function watchModelCalls(): () => void {
  const undos = [followCalls(follow), watchAiSdk()]
  if (!runtime.requiresEsModules) undos.push(watchAnthropic())
  onFirstRequest = () => {
    onFirstRequest = undefined
    if (runtime.requiresEsModules) undos.push(watchOfficialClients())
  }
  return () => {
    onFirstRequest = undefined
    for (const undo of undos) undo()
  }
}

const noCalls = constant<AiData>({
  count: 0,
  failed: 0,
  uncounted: 0,
  durationMs: 0,
  omitted: 0,
  calls: [],
})

/**
 * The request's calls to language models, read from the bodies that the `http` collector sees.
 * @example lantern({ collectors: { ai: aiCollector() } })
 */
export function aiCollector(
  options: AiCollectorOptions = {},
): Collector<AiData, ModelLog, 'http' | 'job' | 'cli'> {
  warnAboutOptions('aiCollector', options, {})
  return defineCollector({
    name: 'ai',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    setup: watchModelCalls,
    start(_c, scope) {
      onFirstRequest?.()
      return new ModelLog(scope)
    },
    collect: (_c, log, scope) => (log.isEmpty ? noCalls(scope) : log.collect()),
    findings: aiFindings,
    entry(data) {
      const { count, failed, uncounted, durationMs, inputTokens, outputTokens } = data
      if (count === 0) return null
      const time = formatMs(durationMs)
      const details: Record<string, string | number> = { 'Model calls': count, Time: time }
      if (inputTokens !== undefined) details['Input tokens'] = formatCount(inputTokens)
      if (outputTokens !== undefined) details['Output tokens'] = formatCount(outputTokens)
      if (uncounted > 0) details['Calls with no token count'] = uncounted
      if (failed > 0) details.Failed = failed
      const levels = aiFindings(data).map(({ level }) => level)
      const status = levels.includes('error') ? 'error' : levels[0] || failed > 0 ? 'warn' : 'ok'
      return { label: 'AI', value: count, unit: `in ${time}`, icon: 'ai', status, details }
    },
  })
}
