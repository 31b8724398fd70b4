import type { CallSite } from '../profiler/profile.ts'
import { isUserFile, parseStack } from './frames.ts'
import { fromEvaluatedMap, fromLoadedMap, fromMapOnDisk } from './source-maps.ts'

/** A stack costs by the frame, and the user's line is most often near the top. */
const SHALLOW = 3
const DEEP = 60
/** Beyond these lies another middleware's `await next()`, which would be a wrong guess. */
const DISPATCHER = /[\\/](hono[\\/]dist[\\/](cjs[\\/])?compose|src[\\/]http[\\/]steps)\.[jt]s$/

type Callee = (...args: never[]) => unknown
type Frame = NodeJS.CallSite & { getScriptHash?(): string; getPosition(): number }
/** The user's line, some other code, or the end of this handler's part of the stack. */
type Verdict = CallSite | 'other' | 'end'

/** A package's script has one verdict. Others have one for each position, until they are edited. */
const scripts = new Map<
  string,
  Exclude<Verdict, CallSite> | { hash: string; positions: Map<number, Verdict> }
>()

const keepFrames = (_: Error, frames: NodeJS.CallSite[]): unknown => frames

/** The nearest line of the user's code on the current stack, below `callee` if one is given. */
export function callSite(callee?: Callee): CallSite | undefined {
  const below = callee ?? callSite
  // With no callee, the top of the stack is Lantern's own.
  const frames = framesBelow(below, callee ? SHALLOW : SHALLOW * 3)
  let verdict = firstVerdict(frames)
  if (!verdict && frames.length >= SHALLOW) verdict = firstVerdict(framesBelow(below, DEEP))
  return verdict === 'end' ? undefined : verdict
}

/** Up to `count` frames of the current stack, from the caller of `callee` outwards. */
export function framesBelow(callee: Callee, count: number): Frame[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  const holder: { stack?: unknown } = {}
  try {
    Error.prepareStackTrace = keepFrames
    Error.stackTraceLimit = count
    Error.captureStackTrace(holder, callee)
    return Array.isArray(holder.stack) ? holder.stack : []
  } catch {
    // `Error` is frozen under `--frozen-intrinsics`.
    return []
  } finally {
    Reflect.set(Error, 'prepareStackTrace', prepareStackTrace)
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  }
}

function firstVerdict(frames: Frame[]): CallSite | 'end' | undefined {
  for (const frame of frames) {
    const verdict = verdictOn(frame)
    if (verdict !== 'other') return verdict
  }
  return undefined
}

function verdictOn(frame: Frame): Verdict {
  const name = frame.getScriptNameOrSourceURL()
  if (!name) return 'other'
  let script = scripts.get(name)
  if (script === undefined && /^node:|[\\/]node_modules[\\/]/.test(name)) {
    script = DISPATCHER.test(name) ? 'end' : 'other'
    scripts.set(name, script)
  }
  if (typeof script === 'string') return script
  const hash = frame.getScriptHash?.() ?? ''
  if (!script || script.hash !== hash) {
    script = { hash, positions: new Map() }
    scripts.set(name, script)
  }
  const position = frame.getPosition()
  let verdict = script.positions.get(position)
  if (verdict === undefined) {
    const site = locate(name, frame)
    if (DISPATCHER.test(site.file)) verdict = 'end'
    else verdict = isUserFile(site.file) ? Object.freeze(site) : 'other'
    script.positions.set(position, verdict)
  }
  return verdict
}

function locate(file: string, frame: Frame): CallSite {
  const name = frame.getFunctionName()
  const position = {
    file,
    line: frame.getLineNumber() ?? 0,
    column: frame.getColumnNumber() ?? 0,
    ...(name && name !== 'eval' && { function: name }),
  }
  return (
    fromLoadedMap(position) ??
    (frame.isEval() ? fromEvaluatedMap(position, frame.getScriptHash?.()) : undefined) ??
    fromMapOnDisk({ ...position, ...fromStackFormatter(frame) })
  )
}

/** Vitest keeps its source maps to itself, and applies them when a stack is printed. */
function fromStackFormatter(frame: Frame): Partial<CallSite> {
  try {
    const [found] = parseStack(String(Error.prepareStackTrace?.(new Error(), [frame]) ?? ''))
    return found ? { file: found.file, line: found.line, column: found.column } : {}
  } catch {
    return {}
  }
}
