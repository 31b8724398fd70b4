import type { CallSite } from '../profiler/profile.ts'
import { classify, framesBelow } from './call-site.ts'
import { chainStart } from './chain-start.ts'

const SHOWN_CALLERS = 3
/** More are kept than shown, to tell one path from another. */
const MAX_CALLERS = 10
const MAX_DEPTH = 60

/** A node in the tree of the paths seen so far, so that one path is always one object. */
interface Path {
  lines: CallSite[]
  site?: CallSite
  outer: WeakMap<CallSite, Path>
}

const root: Path = { lines: [], outer: new WeakMap() }
const paths = new WeakMap<CallSite, Path>()

export const isSameLine = (a: CallSite | undefined, b: CallSite | undefined): boolean =>
  a?.line === b?.line && a?.file === b?.file

function extend(path: Path, frame: CallSite): Path {
  let next = path.outer.get(frame)
  if (!next) {
    const line = chainStart(frame)
    // A callback on the line that passed it, or a function that calls itself, adds nothing.
    const isRepeat = isSameLine(line, path.lines.at(-1))
    next = isRepeat ? path : { lines: [...path.lines, line], outer: new WeakMap() }
    path.outer.set(frame, next)
  }
  return next
}

/** Each captured frame costs time, so a capture goes only as deep as the latest ones had to. */
let likelyDepth = 10

function currentPath(callee: (...args: never[]) => unknown): Path {
  for (let depth = likelyDepth; ; depth = MAX_DEPTH) {
    const frames = framesBelow(callee, depth)
    let path = root
    const last = frames.findIndex((frame) => {
      const kind = classify(frame)
      if (typeof kind !== 'string') path = extend(path, kind)
      return kind === 'end' || path.lines.length > MAX_CALLERS
    })
    if (last < 0 && frames.length === depth && depth < MAX_DEPTH) continue
    const needed = (last < 0 ? frames.length : last) + 1
    likelyDepth = Math.min(Math.max(needed, likelyDepth - 1), MAX_DEPTH)
    return path
  }
}

/** The nearest line of the user's below `callee`, as an object for which `callersOf` answers. */
export function callSiteWithCallers(callee: (...args: never[]) => unknown): CallSite | undefined {
  const path = currentPath(callee)
  const [line] = path.lines
  if (line && !path.site) {
    path.site = Object.freeze({ ...line })
    paths.set(path.site, path)
  }
  return path.site
}

/** The user's lines that led to a site, nearest first. */
export function callersOf(site: CallSite | undefined | null, count = SHOWN_CALLERS): CallSite[] {
  return (site && paths.get(site)?.lines.slice(1, count + 1)) || []
}
