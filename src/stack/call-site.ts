import type { CallSite } from '../profiler/profile.ts'
import { type Frame, runtime } from '../runtime/index.ts'
import { isDispatcher, isUserFile } from './own-files.ts'
import { parseStack } from './parse.ts'
import { fromEvaluatedMap, fromLoadedMap, fromMapOnDisk } from './source-maps.ts'

/** Each captured frame costs time, and the user's line is most often near the top. */
const SHALLOW = 3
const DEEP = 60

type Callee = (...args: never[]) => unknown
/**
 * What a frame is: the user's line, other code, or a dispatcher, which ends the search. Beyond that
 * lies another middleware's `await next()`, which would be a wrong guess.
 */
type FrameKind = CallSite | 'other' | 'end'

/** A cache. A package's script is classed as a whole; others by position, until they are edited. */
const scripts = new Map<
  string,
  Exclude<FrameKind, CallSite> | { hash: string; positions: Map<number, FrameKind> }
>()

const keepFrames = (_: Error, frames: Frame[]): unknown => frames

/** The nearest line of the user's code on the current stack, below `callee` if one is given. */
export function callSite(callee?: Callee): CallSite | undefined {
  const below = callee ?? callSite
  // With no callee, the top of the stack is Lantern's own.
  const frames = framesBelow(below, callee ? SHALLOW : SHALLOW * 3)
  let kind = search(frames)
  if (!kind && frames.length >= SHALLOW) kind = search(framesBelow(below, DEEP))
  return kind === 'end' ? undefined : kind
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

function search(frames: Frame[]): CallSite | 'end' | undefined {
  for (const frame of frames) {
    const kind = classify(frame)
    if (kind !== 'other') return kind
  }
  return undefined
}

export function classify(frame: Frame): FrameKind {
  const name = runtime.stack.fileOf?.(frame) ?? frame.getScriptNameOrSourceURL()
  if (!name) return 'other'
  let script = scripts.get(name)
  if (script === undefined && /^node:|[\\/]node_modules[\\/]/.test(name)) {
    script = isDispatcher(name) ? 'end' : 'other'
    scripts.set(name, script)
  }
  if (typeof script === 'string') return script
  const hash = runtime.stack.scriptHashOf(frame) ?? ''
  if (!script || script.hash !== hash) {
    script = { hash, positions: new Map() }
    scripts.set(name, script)
  }
  const position = runtime.stack.offsetOf(frame)
  let kind = script.positions.get(position)
  if (kind === undefined) {
    const site = locate(name, frame)
    if (isDispatcher(site.file)) kind = 'end'
    else kind = isUserFile(site.file) ? Object.freeze(site) : 'other'
    script.positions.set(position, kind)
  }
  return kind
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
    (frame.isEval() ? fromEvaluatedMap(position, runtime.stack.scriptHashOf(frame)) : undefined) ??
    fromMapOnDisk({ ...position, ...fromStackFormatter(frame) })
  )
}

/** Vitest keeps its source maps to itself, and applies them when a stack is printed. */
export function fromStackFormatter(frame: Frame): Partial<CallSite> {
  try {
    const [found] = parseStack(String(Error.prepareStackTrace?.(new Error(), [frame]) ?? ''))
    return found ? { file: found.file, line: found.line, column: found.column } : {}
  } catch {
    return {}
  }
}
