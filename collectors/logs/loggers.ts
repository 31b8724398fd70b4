import { framesBelow } from '../../src/authoring/internal.ts'
import type { Callee } from './buffer.ts'
import type { UnreadLogger } from './data.ts'

/** A logging library, as it is recognised on the stack. */
export interface KnownLogger extends UnreadLogger {
  /** Its files, from the name of its package on. */
  files: RegExp
  /** The name of its class, which is still there in a bundle that is not minified. */
  className?: RegExp
}

export const PINO: KnownLogger = {
  name: 'pino',
  files: /^pino\d*\/lib\//,
  className: /^Pino\d*$/,
  advice: 'Use pino 9.10 or later, or pino 8 or later that is left out of the bundle.',
}
export const WINSTON: KnownLogger = {
  name: 'winston',
  files: /^(winston-transport|winston\/lib\/winston\/transports)\//,
  className: /^DerivedLogger\d*$/,
  advice: 'Use winston 3, and leave it out of the bundle in development.',
}
export const BUNYAN: KnownLogger = {
  name: 'bunyan',
  files: /^bunyan\//,
  advice:
    "In development, give it the stream { type: 'raw', stream: { write: (record) => console.log(record) } }.",
}
export const LOG4JS: KnownLogger = {
  name: 'log4js',
  files: /^log4js\//,
  advice:
    'In development, give it the appender { type: { configure: () => (event) => console.log(...event.data) } }.',
}

const LOGGERS: KnownLogger[] = [
  PINO,
  WINSTON,
  BUNYAN,
  LOG4JS,
  {
    name: 'consola',
    files: /^consola\//,
    className: /^_?Consola\d*$/,
    advice:
      'In development, call consola.setReporters([{ log: ({ args }) => console.log(...args) }]).',
  },
  { name: 'tslog', files: /^tslog\//, advice: "In development, give it { type: 'pretty' }." },
  {
    name: 'LogTape',
    files: /^@logtape\/(file\/|logtape\/dist\/(logger|sink)\.)/,
    advice: 'In development, add the sink getConsoleSink().',
  },
  ...['roarr', 'signale', 'npmlog'].map((name) => ({
    name,
    files: new RegExp(`^${name}/`),
    advice: 'In development, have it write through console.',
  })),
]

/** Deep enough to pass the streams between a logger and its output. */
const DEPTH = 24

/** The loggers whose lines reach the buffer: through a hook of their own, or through `console`. */
const hooked = new Set<UnreadLogger>()
const printed = new Set<UnreadLogger>()
/** The loggers seen writing lines that we did not get. One write may hold many requests' lines. */
export const missed = new Set<UnreadLogger>()

export const markAsRead = (logger: KnownLogger): void => void hooked.add(logger)
export const isRead = (logger: UnreadLogger): boolean => hooked.has(logger) || printed.has(logger)
export const isAnyKnown = (): boolean => hooked.size + printed.size + missed.size > 0

export function forgetLoggers(): void {
  hooked.clear()
  printed.clear()
  missed.clear()
}

export const stackBelow = (callee: Callee): NodeJS.CallSite[] => framesBelow(callee, DEPTH)

export function loggerByFile(frame: NodeJS.CallSite): KnownLogger | undefined {
  const [, ...inPackages] = (frame.getFileName() ?? '')
    .replaceAll('\\', '/')
    .split('/node_modules/')
  const file = inPackages.at(-1)
  return file ? LOGGERS.find(({ files }) => files.test(file)) : undefined
}

export function loggerByClass(frame: NodeJS.CallSite): KnownLogger | undefined {
  const name = frame.getTypeName()
  return name ? LOGGERS.find(({ className }) => className?.test(name)) : undefined
}

/** Whether this call of `console` is a logger printing a line that its hook has recorded. */
export function isRepeatedByLogger(callee: Callee): boolean {
  for (const frame of stackBelow(callee)) {
    const logger = loggerByFile(frame) ?? loggerByClass(frame)
    if (!logger) continue
    if (!hooked.has(logger)) {
      printed.add(logger)
      return false
    }
    // Elsewhere in the logger, the call comes from one of the app's serializers or formats.
    return logger === PINO ? frame.getFunctionName() === 'write' : loggerByFile(frame) === logger
  }
  return false
}
