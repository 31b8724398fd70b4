import { stripVTControlCharacters } from 'node:util'
import { guarded } from '../../src/authoring/internal.ts'
import type { Patches } from '../patching/patches.ts'
import { type Content, currentBuffer, type LogBuffer, type Origin } from './buffer.ts'
import { isPrinting } from './console.ts'
import type { LogLevel } from './data.ts'
import { NAMED_LEVELS } from './levels.ts'
import { markAsRead, WINSTON } from './loggers.ts'
import { type ObservedCall, observe } from './observe.ts'

type Info = Record<string | symbol, unknown>

interface Logger {
  silent?: boolean
  level: string
  /** The lower the number, the more severe. */
  levels: Record<string, number>
  transports: { level?: string; silent?: boolean }[]
  _transformState?: { writechunk?: Info }
}

interface QueuedLine {
  buffer: LogBuffer
  origin: Origin
  label: string
  hadTimestamp: boolean
}

/** The level's name as it was logged. `info.level` may have been coloured by a format. */
const LEVEL = Symbol.for('level')

/**
 * A logger is a stream. Behind a slow transport it formats a line later, in any async context, so
 * the request and the call site are noted at the write. One object can be written several times.
 */
const waiting = new WeakMap<Info, (QueuedLine | undefined)[]>()

/** Transports do the filtering, so a logger also formats the lines that nobody prints. */
function isEnabled({ level, levels, transports }: Logger, label: string): boolean {
  return (transports.length > 0 ? transports : [{}]).some((transport) => {
    const lowest = transport.level || level
    return !transport.silent && (!lowest || Number(levels[lowest]) >= Number(levels[label]))
  })
}

/** A level of the app's own counts as the next known level below it, or else as the lowest. */
function levelOf({ levels }: Logger, label: string): LogLevel {
  const known = Object.entries(levels)
    .filter(([name]) => NAMED_LEVELS.has(name))
    .sort((a, b) => a[1] - b[1])
  const [nearest = ''] = known.find(([, it]) => it >= Number(levels[label])) ?? known.at(-1) ?? []
  return NAMED_LEVELS.get(label) ?? NAMED_LEVELS.get(nearest) ?? 'info'
}

function contentOf(info: Info, hadTimestamp: boolean): Content {
  const { message } = info
  const hidden = hadTimestamp ? ['level', 'message'] : ['level', 'message', 'timestamp']
  const fields = Object.create(null)
  // By descriptor, so that the app's getters do not run again.
  for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(info))) {
    if (field.enumerable && !hidden.includes(name)) Object.defineProperty(fields, name, field)
  }
  const isObject = Object(message) === message
  const values = isObject ? [message] : []
  if (info instanceof Error) values.push(info)
  else if (Object.keys(fields).length > 0) values.push(fields)
  return { message: isObject ? '' : stripVTControlCharacters(String(message ?? '')), values }
}

function onWrite({ self, args, callee }: ObservedCall<Logger>): void {
  const info = args[0] as Info
  markAsRead(WINSTON)
  if (self.silent || Object(info) !== info) return
  const label = String(info[LEVEL] ?? info.level)
  const buffer = isEnabled(self, label) && !isPrinting() ? currentBuffer() : undefined
  const hadTimestamp = 'timestamp' in info
  const line = buffer && { buffer, origin: buffer.origin(callee), label, hadTimestamp }
  waiting.set(info, [...(waiting.get(info) ?? []), line])
}

/** The logger pushes what its format made of a line: redacted, perhaps, or `false` to drop it. */
function onPush({ self, args }: ObservedCall<Logger>): void {
  const formatted = args[0] as Info
  const line = waiting.get(self._transformState?.writechunk ?? formatted)?.shift()
  if (!line || !formatted) return
  const { buffer, origin, label, hadTimestamp } = line
  const read = (): Content => contentOf(formatted, hadTimestamp)
  const add = (): void => buffer.add(levelOf(self, label), `winston.${label}`, read, origin)
  guarded('logs', add, buffer.scope)()
}

/** Patches the class that all of winston 3's loggers extend, and that their children write to. */
export function hookWinston(patches: Patches, file: string, exports: unknown): void {
  if (!file.endsWith('/lib/winston/logger.js')) return
  const { prototype } = Object(exports)
  if (typeof prototype?._transform !== 'function') return
  observe(patches, prototype, 'write', { before: onWrite })
  observe(patches, prototype, 'push', { before: onPush })
}
