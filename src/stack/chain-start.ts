import { readFileSync, statSync } from 'node:fs'
import type { CallSite } from '../profiler/profile.ts'
import { mayRead } from '../runtime/index.ts'

const MAX_FILE_BYTES = 1_000_000
/** A line such as `.where(…)` or `}).returning()`. */
const LINK = /^\s*[)\]}`]*\??\.(?!\.)/
/** What may stand between the first line of a chain and its last, at the chain's own depth. */
const INSIDE = /^\s*($|[.?)\]}>]|\/[/*]|\*)/

const starts = new WeakMap<CallSite, CallSite>()

const indentOf = (text: string): number => text.length - text.trimStart().length
const countOf = (text: string, character: string): number => text.split(character).length - 1

/** Where the chain of calls that has a link at this position begins, going by its layout. */
export function firstLineOfChain(lines: string[], { line, column }: Omit<CallSite, 'file'>) {
  const own = lines[line - 1] ?? ''
  const link = LINK.exec(own)?.[0]
  if (!link) return undefined
  const before = own.slice(link.length, column - 1)
  // In `.then(() => db.query(…))`, the query is no link of the chain.
  if (countOf(before, '(') > countOf(before, ')')) return undefined
  let inTemplate = link.includes('`')
  for (let at = line - 2; at >= 0; at--) {
    const text = lines[at] as string
    if (!/^\s*(\/[/*]|\*)/.test(text) && countOf(text, '`') % 2 === 1) inTemplate = !inTemplate
    if (inTemplate || INSIDE.test(text) || indentOf(text) > indentOf(own)) continue
    return { line: at + 1, column: indentOf(text) + 1 }
  }
  return undefined
}

function readLines(file: string): string[] {
  if (!mayRead(file)) return []
  try {
    return statSync(file).size > MAX_FILE_BYTES ? [] : readFileSync(file, 'utf8').split('\n')
  } catch {
    return []
  }
}

/** A stack gives the last link of a chain that is written over several lines. This gives its start. */
export function chainStart(site: CallSite): CallSite {
  let start = starts.get(site)
  if (!start) {
    start = Object.freeze({ ...site, ...firstLineOfChain(readLines(site.file), site) })
    starts.set(site, start)
  }
  return start
}
