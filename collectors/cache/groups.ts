import type { CallSite } from '../../src/authoring/index.ts'
import { callersOf, isSameLine } from '../../src/authoring/internal.ts'
import type { CacheCommand, CacheFinding } from './data.ts'

const MAX_GROUPS = 1000

interface Group {
  first: CacheCommand
  /** The first one's key, unmasked, since two secrets look alike once they are masked. */
  rawKey: string
  kind: string
  callers: CallSite[]
  count: number
  sameKey: boolean
}

const placeOf = (site: CallSite): string =>
  [site, ...callersOf(site)].map(({ file, line, column }) => `${file}:${line}:${column}`).join(' ')

const callersIn = (group: Group, other: Group): CallSite[] => {
  const path = callersOf(other.first.site, Infinity)
  return group.callers.filter((caller) => path.some((own) => isSameLine(own, caller)))
}

/**
 * After an `await`, a stack holds only the callers that themselves await. So the first turn of a
 * loop may have other callers than the rest.
 */
function isFirstTurn(turn: Group, later: Group): boolean {
  const { site, command } = turn.first
  if (turn.count > 1 || !site || turn.kind !== later.kind) return false
  if (command !== later.first.command || !isSameLine(site, later.first.site)) return false
  // Through a helper they share the loop's line. Without one, their keys at least start alike.
  const isAlike = /^[^:\d]*/.exec(turn.rawKey)?.[0] === /^[^:\d]*/.exec(later.rawKey)?.[0]
  return callersIn(later, turn)[0] === later.callers[0] || isAlike
}

/** Counts commands of one name by their place in the code, or without one by their keys' shape. */
export class Groups {
  readonly #groups = new Map<string, Group>()

  /**
   * Each `kind` of key has a group of its own. With `pages`, a command for the group's first key is
   * taken for its next page, and left out.
   */
  add(row: CacheCommand, rawKey: string, { kind = '', pages = false } = {}): void {
    const place = row.site ? placeOf(row.site) : row.key.replace(/[^:/]*\d[^:/]*/g, '*')
    const id = `${row.store} ${row.command} ${kind} ${place}`
    const group = this.#groups.get(id)
    if (!group) {
      if (this.#groups.size < MAX_GROUPS)
        this.#groups.set(id, {
          first: row,
          rawKey,
          kind,
          callers: callersOf(row.site),
          count: 1,
          sameKey: true,
        })
    } else if (!pages || rawKey !== group.rawKey) {
      group.count++
      group.sameKey &&= rawKey === group.rawKey
    }
  }

  /** The groups of at least `least` commands, largest first. */
  findings(type: CacheFinding['type'], least: number): CacheFinding[] {
    const groups: Group[] = []
    for (const group of this.#groups.values()) {
      const at = group.count > 1 ? groups.findLastIndex((it) => isFirstTurn(it, group)) : -1
      const turn = groups[at]
      if (!turn) groups.push(group)
      else {
        const first = { ...group.first, key: turn.first.key }
        const sameKey = group.sameKey && group.rawKey === turn.rawKey
        groups[at] = {
          ...group,
          first,
          callers: callersIn(group, turn),
          count: group.count + 1,
          sameKey,
        }
      }
    }
    return groups
      .filter(({ count }) => count >= least)
      .sort((a, b) => b.count - a.count)
      .map(({ first: { command, key, error, site }, callers, count, sameKey }) => ({
        type,
        command,
        key,
        count,
        sameKey,
        ...(type === 'failed' && error && { error }),
        ...(site && { site, callers }),
      }))
  }
}
