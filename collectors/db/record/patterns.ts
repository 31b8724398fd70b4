import { createHash } from 'node:crypto'
import type { CallSite } from '../../../src/authoring/index.ts'
import type { DbFinding, DbTotal } from '../data.ts'
import type { Thresholds } from '../options.ts'
import type { Statement } from './statement.ts'

/** What one request may remember, so that a stream which runs for days does not fill the heap. */
const MAX_REMEMBERED = 250_000
const MAX_KEY_LENGTH = 200
export const MAX_SQL_LENGTH = 2000

/** Statements that have something in common. */
export interface Group extends DbTotal {
  /** `null` once its statements came from different call sites. */
  site: CallSite | undefined | null
  sql: string
  /** The first, if it is listed or failed: its values tell which parts of an error are secret. */
  first: Statement | undefined
  ids: number[]
}

export interface Shape extends DbTotal {
  shape: string
  /** The first statement, until a second comes. Most shapes occur once, and need no groups. */
  only: Statement | undefined
  bySite?: Map<string, Group>
  byValues?: Map<string, Group>
  slow?: Group
  failed?: Group
}

export type Finding = Group & { type: DbFinding['type'] }

const siteKeys = new WeakMap<CallSite, string>()

function siteKey(site: CallSite | undefined | null): string {
  if (!site) return ''
  if (!siteKeys.has(site)) siteKeys.set(site, `${site.file}:${site.line}:${site.column}`)
  return siteKeys.get(site) as string
}

function compact(text: string): string {
  return text.length > MAX_KEY_LENGTH ? createHash('sha1').update(text).digest('base64') : text
}

function truncate(text: string): string {
  // A slice would keep the whole string alive.
  return text.length > MAX_SQL_LENGTH ? `${Buffer.from(text.slice(0, MAX_SQL_LENGTH))}` : text
}

function add(known: Group | undefined, statement: Statement): Group {
  const { site, sql } = statement.call
  const first = statement.listed || statement.error !== null ? statement : undefined
  const group = known ?? { count: 0, durationMs: 0, site, sql: truncate(sql), first, ids: [] }
  if (group.site !== site && siteKey(group.site) !== siteKey(site)) group.site = null
  if (statement.listed) group.ids.push(statement.id)
  group.count++
  group.durationMs += statement.durationMs ?? 0
  return group
}

function merge(groups: Group[]): Group {
  const [first] = groups as [Group]
  return {
    ...first,
    count: groups.reduce((sum, { count }) => sum + count, 0),
    durationMs: groups.reduce((sum, { durationMs }) => sum + durationMs, 0),
    site: groups.every(({ site }) => siteKey(site) === siteKey(first.site)) ? first.site : null,
    ids: groups.flatMap(({ ids }) => ids).sort((a, b) => a - b),
  }
}

/** Counts shapes and repeats as statements come, so that they are exact for unlisted ones too. */
export class Patterns {
  readonly shapes = new Map<string, Shape>()
  readonly #thresholds: Thresholds
  #remembered = 0

  constructor(thresholds: Thresholds) {
    this.#thresholds = thresholds
  }

  began(statement: Statement): void {
    const text = statement.analysis.shape
    const name = text.length > MAX_SQL_LENGTH ? compact(text) : text
    let shape = this.shapes.get(name)
    if (shape) {
      if (shape.only) this.#group(shape, shape.only)
      shape.only = undefined
      this.#group(shape, statement)
    } else {
      if (++this.#remembered > MAX_REMEMBERED) return
      shape = { shape: truncate(text), count: 0, durationMs: 0, only: statement }
      this.shapes.set(name, shape)
    }
    shape.count++
    statement.shape = shape
  }

  ended(statement: Statement): void {
    const { shape, groups, durationMs = 0 } = statement
    if (!shape) return
    shape.durationMs += durationMs
    for (const group of groups) group.durationMs += durationMs
    if (statement.error !== null) shape.failed = add(shape.failed, statement)
    if (durationMs >= this.#thresholds.slowMs && !statement.call.streamed) {
      shape.slow = add(shape.slow, statement)
    }
  }

  findings(): Finding[] {
    const findings: Finding[] = []
    for (const { bySite, byValues, slow, failed } of this.shapes.values()) {
      if (failed) findings.push({ type: 'failed', ...failed })
      if (slow) findings.push({ type: 'slow', ...slow })
      if (!bySite || !byValues) continue
      for (const group of bySite.values()) {
        if (group.count >= this.#thresholds.nPlusOne) findings.push({ type: 'n+1', ...group })
      }
      const repeats = [...byValues.values()].filter(
        ({ count }) => count >= this.#thresholds.duplicates,
      )
      if (repeats.length > 0) findings.push({ type: 'duplicate', ...merge(repeats) })
    }
    return findings
  }

  #group(shape: Shape, statement: Statement): void {
    const { analysis, call, params, database } = statement
    // BEGIN, SET and PRAGMA repeat by their nature.
    if (analysis.type === 'transaction' || analysis.type === 'other') return
    shape.bySite ??= new Map()
    shape.byValues ??= new Map()
    // A batch is the cure for an N+1, not a case of it.
    if (!call.batched) this.#join(shape.bySite, siteKey(call.site), statement)
    if (!params) return
    const values = compact(`${database.name}\0${params.fingerprint}\0${call.sql}`)
    this.#join(shape.byValues, values, statement)
  }

  #join(groups: Map<string, Group>, name: string, statement: Statement): void {
    const known = groups.get(name)
    if (!known && ++this.#remembered > MAX_REMEMBERED) return
    const group = add(known, statement)
    if (!known) groups.set(name, group)
    statement.groups.push(group)
  }
}
