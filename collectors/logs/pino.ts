import { channel } from 'node:diagnostics_channel'
import { isPrinting } from './console.ts'
import { type Content, currentJournal, type LogLevel } from './journal.ts'

/** What pino publishes when it has serialised a line: its serializers and `redact` are applied. */
interface Serialised {
  instance: { levels?: { labels?: Record<number, string> } } & Record<symbol, unknown>
  arguments: ArrayLike<unknown>
  result?: unknown
}

const HOOKS = Symbol.for('pino.hooks')
const NAMED_LEVELS = new Map<string, LogLevel>([
  ['trace', 'trace'],
  ['debug', 'debug'],
  ['info', 'info'],
  ['warn', 'warn'],
  ['error', 'error'],
  ['fatal', 'error'],
])
const WITHHELD = 'Not shown, because this logger has a streamWrite hook, which may redact it.'

function levelOf(label: string, value: number): LogLevel {
  const byValue = value >= 50 ? 'error' : value >= 40 ? 'warn' : value >= 30 ? 'info' : 'debug'
  return NAMED_LEVELS.get(label) ?? byValue
}

function contentOf(line: string, hasMessage: boolean): Content {
  let parsed: Record<string, unknown>
  try {
    parsed = JSON.parse(line)
  } catch {
    // A custom timestamp function can write anything.
    return { message: line.trimEnd(), values: [] }
  }
  const { level: _level, time: _time, pid: _pid, hostname: _hostname, ...rest } = parsed
  // Whatever `messageKey` is, pino writes the message last.
  const messageKey = 'msg' in rest || !hasMessage ? 'msg' : (Object.keys(rest).at(-1) ?? '')
  const { [messageKey]: message, ...others } = rest
  const fields = typeof message === 'string' ? others : rest
  return {
    message: typeof message === 'string' ? message : '',
    values: Object.keys(fields).length > 0 ? [fields] : [],
  }
}

function onLine(published: unknown): void {
  const journal = currentJournal()
  const { instance, arguments: args, result } = published as Serialised
  if (!journal || typeof result !== 'string' || isPrinting()) return
  const value = Number(args?.[2])
  const label = instance?.levels?.labels?.[value] ?? 'log'
  // That hook runs after this, and calling it here too would run the app's code twice.
  const isRewritten = Object(instance?.[HOOKS]).streamWrite !== undefined
  journal.add(levelOf(label, value), `pino.${label}`, () =>
    isRewritten ? { message: WITHHELD, values: [] } : contentOf(result, args[1] !== undefined),
  )
}

// Node keeps a channel only while someone holds it.
const lines = channel('tracing:pino_asJson:end')

/** pino's own diagnostics channel serves every logger and child, whenever it was made. */
export function watchPino(): () => void {
  lines.subscribe(onLine)
  return () => void lines.unsubscribe(onLine)
}
