import { channel } from 'node:diagnostics_channel'
import { guarded } from '../../src/authoring/internal.ts'
import type { Patches } from '../patching/patches.ts'
import { type Callee, type Content, currentBuffer } from './buffer.ts'
import { isPrinting } from './console.ts'
import type { LogLevel } from './data.ts'
import { NAMED_LEVELS } from './levels.ts'
import { markAsRead, PINO } from './loggers.ts'
import { observe } from './observe.ts'
import { contentOf } from './pino-line.ts'

type Logger = { levels?: { labels?: Record<number, string> } } & Record<symbol, unknown>

const WITHHELD = 'Not shown, because this logger has a streamWrite hook, which may redact it.'

/** Each copy of pino has a class and private symbols of its own. */
const symbolsByClass = new WeakMap<object, Map<string | undefined, symbol>>()
/** The prototypes that are patched. What their loggers publish on the channel is read already. */
let patched = new WeakSet<object>()

function chainOf(object: object | null): object[] {
  return object ? [object, ...chainOf(Object.getPrototypeOf(object))] : []
}

function privateField(logger: Logger, name: string): unknown {
  let symbols = symbolsByClass.get(logger.constructor)
  if (!symbols) {
    const all = chainOf(logger).flatMap(Object.getOwnPropertySymbols)
    symbols = new Map(all.map((symbol) => [symbol.description, symbol]))
    symbolsByClass.set(logger.constructor, symbols)
  }
  const symbol = symbols.get(`pino.${name}`)
  return symbol && logger[symbol]
}

function levelOf(label: string, value: number): LogLevel {
  const byValue = value >= 50 ? 'error' : value >= 40 ? 'warn' : value >= 30 ? 'info' : 'debug'
  return NAMED_LEVELS.get(label) ?? byValue
}

/** Records one call of pino's `asJson`, which serialises each line of an enabled level. */
function record(logger: Logger, args: ArrayLike<unknown>, text: unknown, callee?: Callee): void {
  if (typeof text !== 'string') return
  markAsRead(PINO)
  const buffer = currentBuffer()
  if (!buffer || isPrinting()) return
  const [logged, message, level, time] = Array.from(args)
  const value = Number(level)
  const label = logger.levels?.labels?.[value] ?? 'log'
  const read = (): Content => {
    // That hook runs after this, and calling it here too would run the app's code twice.
    if (Object(privateField(logger, 'hooks')).streamWrite) return { message: WITHHELD, values: [] }
    const head = `${Object(privateField(logger, 'lsCache'))[value]}${time}`
    const messageKey = String(privateField(logger, 'messageKey') ?? 'msg')
    return contentOf({ text, head, messageKey, logged, message })
  }
  buffer.add(levelOf(label, value), `pino.${label}`, read, callee)
}

/** Patches the prototype that all loggers and children of one copy share, whenever they were made. */
export function hookPino(patches: Patches, file: string, exports: unknown): void {
  if (!file.endsWith('/pino.js') || typeof exports !== 'function') return
  const asJson: unknown = Object(exports).symbols?.asJsonSym
  if (typeof asJson !== 'symbol') return
  const sample: object = exports({ level: 'silent' }, { write() {} })
  const prototype = chainOf(sample).findLast((object) => Object.hasOwn(object, asJson))
  if (!prototype || Object.isFrozen(prototype)) return
  observe<Logger>(patches, prototype, asJson, {
    after: ({ self, args, callee }, text) => record(self, args, text, callee),
  })
  patched.add(prototype)
}

// Node keeps a channel only while someone holds it.
const lines = channel('tracing:pino_asJson:end')

const onLine = guarded('logs', (message: unknown) => {
  const call = message as { instance: Logger; arguments: ArrayLike<unknown>; result?: unknown }
  if (chainOf(call.instance).some((object) => patched.has(object))) return
  record(call.instance, call.arguments, call.result)
})

/** From 9.10 on pino publishes its lines, so a copy that is bundled with the app is read too. */
export function watchPinoChannel(): () => void {
  lines.subscribe(onLine)
  return () => {
    lines.unsubscribe(onLine)
    patched = new WeakSet()
  }
}
