import { types } from 'node:util'
import type { Captured, Scope } from '../../src/authoring/index.ts'
import { readableMessage } from '../../src/authoring/internal.ts'
import { runtime } from '../../src/runtime/index.ts'
import type { ErrorFrame, FrameReader } from './frames.ts'

/** One thrown value, without what caused it. */
export interface ErrorDetail {
  name: string
  message: Captured<string>
  /** An error's other own properties, such as `code`; or the value, if it is not an error. */
  properties?: Captured<unknown>
  /** Innermost first. */
  frames: ErrorFrame[]
  /** Why `frames` is empty, on a runtime that cannot know an error's lines. */
  noFrames?: string
}

export interface ErrorCause extends ErrorDetail {
  /** `member`: one of an `AggregateError`'s errors. */
  relation: 'cause' | 'member'
  /** 1 if it belongs to the thrown error itself, and otherwise to the last one a level up. */
  depth: number
}

const MAX_CAUSES = 20
/** Past this many, causes are not even counted: a getter can make them without end. */
const MAX_VISITED = 100_000
const MESSAGE_LIMITS = { stringLength: 8000 }
const PROPERTY_LIMITS = { depth: 5, breadth: 100, stringLength: 2000, bytes: 8 * 1024 }
const SHOWN_ELSEWHERE = ['name', 'message', 'stack', 'cause']

const isError = (value: unknown): value is Error =>
  types.isNativeError(value) || (!types.isProxy(value) && value instanceof Error)

/** `message` and `stack` are accessors in some errors, and an accessor can throw. */
export function field(value: unknown, name: string): unknown {
  try {
    return (value as Record<string, unknown> | null | undefined)?.[name]
  } catch {
    return undefined
  }
}

function textField(value: unknown, name: string): string {
  const found = field(value, name)
  return typeof found === 'string' ? found : ''
}

function membersOf(error: Error): unknown[] {
  const members = field(error, 'errors')
  const isAggregate =
    error instanceof AggregateError || (Array.isArray(members) && isError(members[0]))
  return isAggregate && Array.isArray(members) ? members : []
}

/** The status that Hono answers with, if this is its `HTTPException`. */
export function statusOf(thrown: unknown): number | undefined {
  if (!isError(thrown) || typeof field(thrown, 'getResponse') !== 'function') return undefined
  const status = field(thrown, 'status')
  return typeof status === 'number' ? status : undefined
}

export function detailOf(thrown: unknown, reader: FrameReader, scope: Scope): ErrorDetail {
  const message = textField(thrown, 'message')
  // An object that is no error may be parsed input, so its `stack` must not lead to a file.
  const frames = reader.framesOf(textField(thrown, 'stack'), message, isError(thrown))
  if (!isError(thrown)) {
    const isObject = Object(thrown) === thrown
    const text = isObject ? message || 'An object that is not an Error' : String(thrown)
    return {
      name: 'Non-Error',
      message: scope.capture(text, MESSAGE_LIMITS),
      ...(isObject && { properties: scope.capture(thrown, PROPERTY_LIMITS) }),
      frames,
    }
  }
  if (!frames.some(({ user }) => user)) frames.push(...reader.borrowedFrames(thrown))
  const name = textField(thrown, 'name')
  const className = textField(field(thrown, 'constructor'), 'name')
  const hidden = membersOf(thrown).length > 0 ? [...SHOWN_ELSEWHERE, 'errors'] : SHOWN_ELSEWHERE
  const own = Object.entries(Object.getOwnPropertyDescriptors(thrown)).filter(
    ([key, { enumerable, value }]) => enumerable && value !== undefined && !hidden.includes(key),
  )
  const noFrames = runtime.stack.whyNoLines?.()
  const properties = Object.fromEntries(own.map(([key, { value }]) => [key, value]))
  return {
    name: ((name === 'Error' ? className : name) || 'Error').slice(0, 200),
    message: scope.capture(readableMessage(message), MESSAGE_LIMITS),
    ...(own.length > 0 && { properties: scope.capture(properties, PROPERTY_LIMITS) }),
    frames,
    ...(noFrames && { noFrames }),
  }
}

/** The tree of an error's causes and members, as a list in reading order. */
export function causesOf(
  thrown: unknown,
  reader: FrameReader,
  scope: Scope,
): { omittedCauses: number; causes: ErrorCause[] } {
  const causes: ErrorCause[] = []
  const seen = new Set<unknown>()
  const waiting = [{ value: thrown, relation: 'cause' as ErrorCause['relation'], depth: 0 }]
  let count = 0
  for (let next = waiting.pop(); next && count < MAX_VISITED; next = waiting.pop()) {
    const { value, relation, depth } = next
    if (seen.has(value)) continue
    if (depth > 0 && count++ < MAX_CAUSES) {
      causes.push({ relation, depth, ...detailOf(value, reader, scope) })
    }
    if (!isError(value)) continue
    seen.add(value)
    const cause = field(value, 'cause')
    if (cause !== undefined) waiting.push({ value: cause, relation: 'cause', depth: depth + 1 })
    for (const member of membersOf(value).toReversed()) {
      waiting.push({ value: member, relation: 'member', depth: depth + 1 })
    }
  }
  return { omittedCauses: count - causes.length, causes }
}
