import { contain, maskerOf } from '../../src/authoring/internal.ts'
import { splitArguments } from './arguments.ts'
import { currentBuffer, type LogBuffer } from './buffer.ts'
import type { LogLevel } from './data.ts'
import { isRepeatedByLogger } from './loggers.ts'

/**
 * The methods that are wrapped. The others print by calling these, and are recorded then. `trace`
 * must stay unwrapped, or the wrapper would show in the stack that it prints.
 */
const LEVELS = {
  log: 'info',
  info: 'info',
  debug: 'debug',
  warn: 'warn',
  error: 'error',
  dir: 'info',
  dirxml: 'info',
  table: 'info',
} satisfies Record<string, LogLevel>

type Name = keyof typeof LEVELS
type Method = (...args: unknown[]) => unknown

const TRACE = /^Trace(: .*)?\n {4}at /s
const NODE_WARNING = `(${process.release.name}:${process.pid}) `

let printing = false

/** Whether a console method is running. The writes that it makes must not count as more lines. */
export const isPrinting = (): boolean => printing

function record(buffer: LogBuffer, name: Name, args: unknown[], callee: Method): void {
  if (isRepeatedByLogger(callee)) return
  const [first] = args
  if (name === 'error' && args.length === 1 && typeof first === 'string') {
    // Node prints process warnings this way, and they are the errors collector's.
    if (first.startsWith(NODE_WARNING)) return
    if (TRACE.test(first)) {
      buffer.add('trace', 'console.trace', () => ({ message: first, values: [] }), callee)
      return
    }
  }
  // The second argument of these two says how to print.
  const shown = name === 'dir' || name === 'table' ? args.slice(0, 1) : args
  buffer.add(
    LEVELS[name],
    `console.${name}`,
    (scope) => splitArguments(shown, (label, value) => maskerOf(scope).maskLabelled(label, value)),
    callee,
  )
}

export function watchConsole(): () => void {
  const target = console as unknown as Record<Name, Method>
  let active = true
  const undos = (Object.keys(LEVELS) as Name[]).map((name) => {
    const original = target[name]
    function wrapper(this: unknown, ...args: unknown[]): unknown {
      const buffer = active && !printing ? contain('logs', currentBuffer) : undefined
      if (!buffer) return original.apply(this, args)
      printing = true
      try {
        contain('logs', () => record(buffer, name, args, wrapper))
        return original.apply(this, args)
      } finally {
        printing = false
      }
    }
    Object.defineProperty(wrapper, 'name', { value: name })
    if (typeof original === 'function') Reflect.set(target, name, wrapper)
    return () => target[name] === wrapper && Reflect.set(target, name, original)
  })
  return () => {
    // A wrapper that someone has kept, or wrapped in turn, stays but only passes calls on.
    active = false
    for (const undo of undos) undo()
  }
}
