import { maskerOf } from '../../src/authoring/masker.ts'
import { contain } from '../../src/profiler/faults.ts'
import { splitArguments } from './arguments.ts'
import { currentJournal, type Journal, type LogLevel } from './buffer.ts'
import { isRepeatedByLogger } from './loggers.ts'

/**
 * The other methods print through these, and are recorded as they print. `trace` must be left so:
 * a wrapper would show in the stack that it prints.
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

/** Whether a console method is running. What it prints through is not another line. */
export const isPrinting = (): boolean => printing

function record(journal: Journal, name: Name, args: unknown[], callee: Method): void {
  if (isRepeatedByLogger(callee)) return
  const [first] = args
  if (name === 'error' && args.length === 1 && typeof first === 'string') {
    // Node prints process warnings this way, and they are the errors collector's.
    if (first.startsWith(NODE_WARNING)) return
    if (TRACE.test(first)) {
      journal.add('trace', 'console.trace', () => ({ message: first, values: [] }), callee)
      return
    }
  }
  // The second argument of these two says how to print.
  const shown = name === 'dir' || name === 'table' ? args.slice(0, 1) : args
  journal.add(
    LEVELS[name],
    `console.${name}`,
    (scope) => splitArguments(shown, (label) => maskerOf(scope).isSecretLabel(label)),
    callee,
  )
}

export function watchConsole(): () => void {
  const target = console as unknown as Record<Name, Method>
  let active = true
  const undos = (Object.keys(LEVELS) as Name[]).map((name) => {
    const original = target[name]
    function wrapper(this: unknown, ...args: unknown[]): unknown {
      const journal = active && !printing ? contain('logs', currentJournal) : undefined
      if (!journal) return original.apply(this, args)
      printing = true
      try {
        contain('logs', () => record(journal, name, args, wrapper))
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
