import { nodeModule } from '../../../src/events/node-module.ts'
import type { DbFinding, DbTotal } from '../data.ts'
import type { Thresholds } from '../options.ts'
import { batchOf, continues } from './batching.ts'
import { add, type Group, loopsOf, MAX_SQL_LENGTH, merge, pathKey, truncate } from './groups.ts'
import type { Statement } from './statement.ts'

/** What one request may remember, so that a stream which runs for days does not fill the heap. */
const MAX_REMEMBERED = 250_000
const MAX_KEY_LENGTH = 200

export interface Shape extends DbTotal {
  shape: string
  /** The first statement, until a second comes. Most shapes occur once, and need no groups. */
  only: Statement | undefined
  byPath?: Map<string, Group>
  byValues?: Map<string, Group>
  slow?: Group
  failed?: Group
}

export type Finding = Group & { type: DbFinding['type'] }

function compact(text: string): string {
  return text.length > MAX_KEY_LENGTH
    ? nodeModule('crypto').createHash('sha1').update(text).digest('base64')
    : text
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
    for (const { byPath, byValues, slow, failed } of this.shapes.values()) {
      if (failed) findings.push({ type: 'failed', ...failed })
      if (slow) findings.push({ type: 'slow', ...slow })
      if (!byPath || !byValues) continue
      for (const group of loopsOf(byPath.values())) {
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
    shape.byPath ??= new Map()
    shape.byValues ??= new Map()
    // Batches and pages are the cure for an N+1, not a case of it.
    if (!call.batched && !analysis.manyRows && !analysis.cut) {
      const path = pathKey(call.site)
      const batch = batchOf(statement)
      const isNext = continues(shape.byPath.get(path)?.lastBatch, batch)
      if (!isNext) this.#join(shape.byPath, path, statement)
      const group = shape.byPath.get(path)
      if (group) group.lastBatch = batch
    }
    if (!params) return
    const values = compact(`${database.name}\0${call.schema}\0${params.fingerprint}\0${call.sql}`)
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
