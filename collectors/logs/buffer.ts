import { collectorState, type Scope } from '../../src/authoring/index.ts'
import { roundMs } from '../../src/authoring/internal.ts'
import type { LogLevel, LogLine, LogsData } from './data.ts'

export interface Content {
  message: string
  values: unknown[]
}

/** When and where a line was logged. */
export type Origin = Pick<LogLine, 'atMs' | 'site'>

export type Callee = (...args: never[]) => unknown

const MAX_LINES = 500
/** Kept for errors and dumps, so that a flood of chatter does not hide them. */
const RESERVED_LINES = 50
/** The first lines may be large. With the rest, they fit the size that a collector is allowed. */
const LARGE_LINES = 30
const LARGE = { depth: 12, stringLength: 10_000, bytes: 40 * 1024 }
const SMALL = { depth: 8, stringLength: 1500, bytes: 2 * 1024 }

/** What one request has logged. */
export class LogBuffer {
  readonly data: LogsData = { count: 0, omitted: 0, levels: {}, lines: [] }
  readonly scope: Scope
  readonly #callSites: boolean
  readonly #kept = { notable: 0, other: 0 }

  constructor(scope: Scope, callSites: boolean) {
    this.scope = scope
    this.#callSites = callSites
  }

  /** The time now, and the user's line below `callee` unless no more lines are listed. */
  origin(callee?: Callee): Origin {
    const hasRoom = this.data.lines.length < MAX_LINES + RESERVED_LINES
    const site = this.#callSites && hasRoom ? this.scope.callSite(callee) : undefined
    return { atMs: roundMs(this.scope.now()), ...(site && { site }) }
  }

  /**
   * `read` is not called for a line past the limit. `from` is the function that the user called, or
   * the origin of a line that has waited in a queue.
   */
  add(level: LogLevel, via: string, read: (scope: Scope) => Content, from?: Callee | Origin): void {
    const { data, scope } = this
    const isNotable = level === 'error' || level === 'dump'
    data.count++
    data.levels[level] = (data.levels[level] ?? 0) + 1
    data.omitted++
    scope.update()
    if (data.lines.length >= MAX_LINES + (isNotable ? RESERVED_LINES : 0)) return
    const limits = this.#kept[isNotable ? 'notable' : 'other']++ < LARGE_LINES ? LARGE : SMALL
    const { message, values } = read(scope)
    data.lines.push({
      level,
      via,
      ...(typeof from === 'object' ? from : this.origin(from)),
      message: scope.capture(message, limits),
      values: scope.capture(values, limits),
    })
    data.omitted--
  }
}

/** The buffer of the request that is running, if it is profiled. */
export const currentBuffer = (): LogBuffer | undefined => collectorState('logs')
