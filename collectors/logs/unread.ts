import fs from 'node:fs'
import { warnOnce } from '../../src/authoring/internal.ts'
import type { Patches } from '../patching/patches.ts'
import { type Callee, currentBuffer, type LogBuffer } from './buffer.ts'
import { isPrinting } from './console.ts'
import type { UnreadLogger } from './data.ts'
import {
  BUNYAN,
  isAnyKnown,
  isRead,
  LOG4JS,
  loggerByClass,
  loggerByFile,
  missed,
  stackBelow,
} from './loggers.ts'
import { observe } from './observe.ts'

// A logger is reported only once it has written during a request. To be installed or loaded is not
// enough: it may be a tool's or a library's, or print through `console`.

const JSON_LOGGER: UnreadLogger = {
  name: 'a JSON logger',
  advice:
    'If it is pino or winston, leave it out of the bundle in development. If not, have it write through console.',
}
const COPIED_CONSOLE: UnreadLogger = {
  name: 'a copy of console',
  advice:
    'Call console.log itself, not a Console of your own or a method that was copied before lantern() ran.',
}

const isJsonLine = (text: string): boolean =>
  text.startsWith('{') && text.includes('"level":') && /"(msg|message|time)":/.test(text)

/** The logger that is writing this chunk to the standard output or error, if one is. */
function writerOf(chunk: unknown, callee: Callee): UnreadLogger | undefined {
  const frames = stackBelow(callee)
  const fileOf = (frame: NodeJS.CallSite): string => frame.getFileName() ?? 'node:'
  const nearest = frames.find((frame) => !fileOf(frame).startsWith('node:'))
  const known = (nearest && loggerByFile(nearest)) ?? frames.map(loggerByClass).find(Boolean)
  if (known) return known
  if (frames.some((frame) => fileOf(frame).startsWith('node:internal/console/'))) {
    return frames.map(loggerByFile).find(Boolean) ?? COPIED_CONSOLE
  }
  // A logger that is known may flush its lines later, with none of its frames on the stack.
  const isText = typeof chunk === 'string' || Buffer.isBuffer(chunk)
  return !isAnyKnown() && isText && isJsonLine(`${chunk.slice(0, 2000)}`) ? JSON_LOGGER : undefined
}

function noteMissed(buffer: LogBuffer | undefined, logger: UnreadLogger): void {
  if (!buffer || missed.has(logger)) return
  missed.add(logger)
  buffer.scope.update()
}

function onOutput(chunk: unknown, callee: Callee): void {
  const buffer = isPrinting() ? undefined : currentBuffer()
  const logger = buffer && writerOf(chunk, callee)
  if (logger) noteMissed(buffer, logger)
}

/** Notices loggers that write to the standard output or error without `console`. */
export function watchOutput(patches: Patches): void {
  // Not `write`: pino picks another destination if it finds that one replaced.
  for (const stream of [process.stdout, process.stderr]) {
    if (!stream) continue
    observe(patches, stream, '_write', { before: ({ args, callee }) => onOutput(args[0], callee) })
  }
  for (const method of ['write', 'writeSync']) {
    observe(patches, fs, method, {
      before({ args: [descriptor, chunk], callee }) {
        if (descriptor === 1 || descriptor === 2) onOutput(chunk, callee)
      },
    })
  }
}

/** The method that gets each line of an enabled level, also one that goes to a file. */
const LINE_METHODS = [
  { logger: BUNYAN, path: '/bunyan/lib/bunyan.js', method: '_emit' },
  { logger: LOG4JS, path: '/log4js/lib/logger.js', method: '_log' },
]

export function hookUnreadLogger(patches: Patches, file: string, exports: unknown): void {
  const found = LINE_METHODS.find(({ path }) => file.endsWith(path))
  if (!found || typeof exports !== 'function') return
  observe(patches, exports.prototype, found.method, {
    before: () => void (isPrinting() || noteMissed(currentBuffer(), found.logger)),
  })
}

/** The loggers whose lines are not listed. Each is named once in Lantern's own log. */
export function reportUnread(): UnreadLogger[] {
  const unread = [...missed].filter((logger) => !isRead(logger))
  return unread.map(({ name, advice }) => {
    warnOnce(`Lines from ${name} are not listed in the logs panel. ${advice}`)
    return { name, advice }
  })
}
