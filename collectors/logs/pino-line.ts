import { nodeModule } from '../../src/events/node-module.ts'
import type { Content } from './buffer.ts'
import { parseExactly } from './exact-json.ts'

type Fields = Record<string, unknown>

export interface PinoLine {
  /** As pino serialised it: its serializers and `redact` are applied. */
  text: string
  /** The start of the text, in which pino wrote the level and the time. */
  head: string
  messageKey: string
  /** The object and the message that were logged. */
  logged: unknown
  message: unknown
}

/** Parses the members of an object, given from the comma before the first to the closing brace. */
function parseMembers(text: string): Fields | undefined {
  try {
    return parseExactly(`{${text.replace(/^,/, '')}`) as Fields
  } catch {
    return undefined
  }
}

/** The message is written last, and is parsed apart because a field can have the same name. */
function split(body: string, { messageKey, message }: PinoLine): [unknown, Fields | undefined] {
  const at = message === undefined ? -1 : body.lastIndexOf(`,"${messageKey}":`)
  const last = at < 0 ? undefined : parseMembers(body.slice(at))
  if (last && Object.keys(last).length === 1) {
    return [last[messageKey], parseMembers(`${body.slice(0, at)}}`)]
  }
  const all = parseMembers(body)
  const { [messageKey]: found, ...others } = all ?? {}
  return typeof found === 'string' ? [found, others] : ['', all]
}

/** The message and fields of a line, without what pino adds to every line. */
export function contentOf(line: PinoLine): Content {
  const { text, head, messageKey, logged } = line
  const [message, fields] = text.startsWith(head) ? split(text.slice(head.length), line) : []
  if (!fields) return { message: text.trimEnd(), values: [] }
  for (const [name, own] of Object.entries({
    pid: process.pid,
    hostname: nodeModule('os').hostname(),
  })) {
    if (fields[name] === own && !Object.hasOwn(Object(logged), name)) delete fields[name]
  }
  const isObject = Object(message) === message
  if (isObject) fields[messageKey] = message
  return {
    message: isObject ? '' : String(message),
    values: Object.keys(fields).length > 0 ? [fields] : [],
  }
}
