import type { CallSite } from '../profiler/profile.ts'
import {
  type Frame,
  type InspectorSession,
  loadedScripts,
  type Position,
  runtime,
} from '../runtime/index.ts'
import { framesBelow, fromStackFormatter } from './call-site.ts'
import { isUserFile } from './own-files.ts'
import { fromEvaluatedMap, fromLoadedMap, fromMapOnDisk, pathOf } from './source-maps.ts'

// Only V8's inspector can look into a function. This talks to it within the process, and opens no
// port. Where it is missing or forbidden, as under `--permission`, the answers are empty.

const SLOT = 'hono-lantern.closure'
const EXCHANGE = `globalThis[Symbol.for('${SLOT}')]`
const holder = globalThis as Record<symbol, unknown>

interface Remote {
  objectId?: string
  value?: { scriptId: string; lineNumber: number; columnNumber: number }
}

interface Reply {
  result?: Remote
  internalProperties?: { name: string; value?: Remote }[]
}

type Ask = (method: string, params: object) => Reply

/** Hands `read` one internal property of `exchange.subject`. */
function inspect<T>(
  exchange: { subject: unknown },
  property: string,
  read: (found: Remote | undefined, ask: Ask) => T,
): T | undefined {
  const { inspector } = runtime
  if ('unavailable' in inspector) return undefined
  let session: InspectorSession | undefined
  const ask: Ask = (method, params) => {
    let reply: Reply | undefined
    // Within a process the reply comes before `post` returns.
    session?.post(method, params, (_fault, answer) => {
      reply = answer as Reply
    })
    return reply ?? {}
  }
  try {
    session = inspector.open()
    holder[Symbol.for(SLOT)] = exchange
    const { objectId } = ask('Runtime.evaluate', { expression: `${EXCHANGE}.subject` }).result ?? {}
    const { internalProperties } = ask('Runtime.getProperties', { objectId, ownProperties: true })
    return read(internalProperties?.find(({ name }) => name === property)?.value, ask)
  } catch {
    return undefined
  } finally {
    delete holder[Symbol.for(SLOT)]
    session?.disconnect()
  }
}

/** The values that a function's nearest enclosing function keeps for it. */
export function closureOf(subject: unknown): unknown[] {
  const exchange = { subject, values: [] as unknown[] }
  inspect(exchange, '[[Scopes]]', (scopes, ask) =>
    ask('Runtime.callFunctionOn', {
      objectId: scopes?.objectId,
      functionDeclaration: `function () {
        if (this[0].description.startsWith('Closure')) ${EXCHANGE}.values = Object.values(this[0].object)
      }`,
    }),
  )
  return exchange.values
}

const scriptUrls = new Map<number, string>()

/** Where a function's parameters begin in the running code, before any source map. */
export function positionOf(subject: unknown): Position | undefined {
  const location = inspect({ subject }, '[[FunctionLocation]]', (found) => found?.value)
  if (!location) return undefined
  const id = Number(location.scriptId)
  if (!scriptUrls.has(id)) {
    scriptUrls.set(id, '')
    for (const script of loadedScripts()) scriptUrls.set(script.id, script.url)
  }
  const file = scriptUrls.get(id)
  return file
    ? { file, line: location.lineNumber + 1, column: location.columnNumber + 1 }
    : undefined
}

/** A stack frame at this position. Like a real one, it has every method on its prototype. */
function frameAt({ file, line, column }: Position): Frame {
  const answers: Record<string, unknown> = {
    getFileName: file,
    getScriptNameOrSourceURL: file,
    getLineNumber: line,
    getColumnNumber: column,
    isToplevel: true,
    toString: `${file}:${line}:${column}`,
  }
  const [real = {}] = framesBelow(frameAt, 1)
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(real))
  return Object.create(Object.fromEntries(names.map((name) => [name, () => answers[name] ?? null])))
}

/** Applies every source map that a call site gets, a test runner's included. */
export function originalSite(position: Position): CallSite {
  // The inspector gives a URL even for a script that frames know by its path.
  const file = pathOf(position.file)
  return (
    fromLoadedMap(position) ??
    fromEvaluatedMap(position) ??
    fromMapOnDisk({ ...position, ...fromStackFormatter(frameAt({ ...position, file })) })
  )
}

const userSites = new WeakMap<object, CallSite | undefined>()

/** Where a function is written, if that is in the user's code. The first call for each is slow. */
export function userSiteOf(subject: object): CallSite | undefined {
  if (!userSites.has(subject)) {
    const position = positionOf(subject)
    const site = position && originalSite(position)
    userSites.set(subject, site && isUserFile(site.file) ? site : undefined)
  }
  return userSites.get(subject)
}
