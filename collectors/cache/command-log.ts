import { type CallSite, collectorState, MASK, type Scope } from '../../src/authoring/index.ts'
import { callSiteWithCallers, guarded, roundMs } from '../../src/authoring/internal.ts'
import { isInBetterAuthWithStorage } from '../patching/auth/better-auth.ts'
import { joinBatchSpan } from './batch-spans.ts'
import { type CacheCommand, type CacheData, emptyData } from './data.ts'
import { Groups } from './groups.ts'
import { keepingKey, kindOf, showKeys, textOf } from './keys.ts'

const MAX_COMMANDS = 500
const MAX_FINDINGS = 50

export interface Settings {
  callSites: boolean
  repeats: number
}

/** A command as it is sent. */
export interface Sent extends Pick<CacheCommand, 'store' | 'client' | 'command'> {
  server?: string | undefined
  keys: unknown[]
  /** It reads what is under a key: all at once, or perhaps page by page. */
  reads?: 'whole' | 'range' | undefined
  bytesWritten?: number | undefined
  batch?: CacheCommand['batch'] | undefined
  /** The same object for all the commands of one batch. */
  batchId?: object | undefined
  site: CallSite | undefined
}

export interface Outcome {
  /** For a lookup. */
  found?: { hits: number; misses: number } | undefined
  bytesRead?: number | undefined
  error?: string
  /** The error is a step of the protocol, after which the command is usually sent again. */
  isRoutine?: boolean
}

/** Ends a command, from any async context. Only the first call counts. */
export type End = (outcome: Outcome) => void

/** The user's line that has led here. */
export const currentSite = (): CallSite | undefined => callSiteWithCallers(callSiteWithCallers)

/** The cache commands of one request. Past the limit they are still counted. */
export class CommandLog {
  /** Not `instanceof`, since a reload makes another copy of this class. */
  readonly isCommandLog = true
  readonly scope: Scope
  readonly settings: Settings
  /** Made for the first command, since most requests send none. */
  #seen: { data: CacheData; reads: Groups; failures: Groups } | undefined
  #keyNumbers: Map<string, number> | undefined
  #waiting = 0
  /** Up to when `durationMs` has been counted. */
  #countedMs = 0

  constructor(scope: Scope, settings: Settings) {
    this.scope = scope
    this.settings = settings
  }

  site(): CallSite | undefined {
    return this.settings.callSites ? currentSite() : undefined
  }

  begin(sent: Sent): End {
    const { scope } = this
    this.#seen ??= { data: emptyData(), reads: new Groups(), failures: new Groups() }
    const { data, reads, failures } = this.#seen
    const { store, client, server, command, keys, bytesWritten, batch, site } = sent
    const key = showKeys(keys, scope)
    const rawKey = textOf(keys[0])
    const startMs = this.#countTime(data, 1)
    const row: CacheCommand = {
      store,
      client,
      ...(server && { server }),
      command,
      key,
      ...(keys.length > 1 && { keyCount: keys.length }),
      ...(bytesWritten !== undefined && { bytes: bytesWritten }),
      ...(batch && { batch }),
      pending: true,
      startMs: roundMs(startMs),
      durationMs: 0,
      ...(site && { site }),
    }
    if (data.count++ < MAX_COMMANDS) {
      if (keys.length === 1 && key.includes(MASK)) row.keyNumber = this.#numberOf(rawKey)
      data.commands.push(row)
    } else data.omitted++
    // The app cannot batch what Better Auth reads through its adapter.
    if (sent.reads && !batch && keys.length === 1 && !isInBetterAuthWithStorage()) {
      reads.add(row, rawKey, { kind: kindOf(rawKey), pages: sent.reads === 'range' })
    }
    const endSpan = this.#span(sent, key, startMs)
    scope.update()

    const end: End = ({ found, bytesRead, error, isRoutine }) => {
      if (!row.pending) return
      delete row.pending
      endSpan?.()
      row.durationMs = roundMs(this.#countTime(data, -1) - startMs)
      if (found) {
        row.hit = found.misses === 0
        if (found.hits + found.misses > 1) Object.assign(row, found)
        data.hits += found.hits
        data.misses += found.misses
      }
      if (bytesRead !== undefined) row.bytes = bytesRead
      data.bytesRead += bytesRead ?? 0
      if (error === undefined) data.bytesWritten += bytesWritten ?? 0
      else row.error = scope.mask(error).slice(0, 1000)
      if (error !== undefined && !isRoutine) {
        data.failed++
        failures.add(row, rawKey)
      }
      scope.update()
    }
    return guarded('cache', end, scope)
  }

  /** `undefined` if the request has sent no command. */
  report(): CacheData | undefined {
    if (!this.#seen) return undefined
    const { data, reads, failures } = this.#seen
    const findings = [
      ...failures.findings('failed', 1).slice(0, MAX_FINDINGS),
      ...reads.findings('repeated-read', this.settings.repeats).slice(0, MAX_FINDINGS),
    ]
    return {
      ...data,
      durationMs: roundMs(data.durationMs),
      findings: findings.map((finding) => keepingKey(finding, this.scope)),
      commands: data.commands.map((row) => keepingKey(row, this.scope)),
    }
  }

  #span({ client, command, batch, batchId }: Sent, key: string, startMs: number) {
    // The time collector draws a Worker's KV calls.
    if (client === 'KV') return undefined
    if (batch && batchId) return joinBatchSpan(this.scope, batchId, batch, startMs)
    return this.scope.span(`${command} ${key}`.trimEnd(), { category: 'cache', startMs })
  }

  #numberOf(rawKey: string): number {
    this.#keyNumbers ??= new Map()
    const number = this.#keyNumbers.get(rawKey) ?? this.#keyNumbers.size + 1
    this.#keyNumbers.set(rawKey, number)
    return number
  }

  /** Commands overlap, in a pipeline above all, so their times cannot be summed. Returns now. */
  #countTime(data: CacheData, change: 1 | -1): number {
    const nowMs = this.scope.now()
    if (this.#waiting > 0) data.durationMs += nowMs - this.#countedMs
    this.#countedMs = nowMs
    this.#waiting += change
    return nowMs
  }
}

/** The log of the request that is running, if it is profiled. */
export function currentLog(): CommandLog | undefined {
  const state = collectorState<CommandLog>('cache')
  // Another app of the process may have a collector of its own by this name.
  return state?.isCommandLog ? state : undefined
}
