import type { Captured, Scope } from '../../src/authoring/index.ts'
import { MAX_JSON_LENGTH } from './answer-reader.ts'
import type { Message } from './data.ts'
import { type Fields, fieldsOf, listOf, parseJson, stringOf } from './formats/json.ts'

const MAX_MESSAGES = 200
const MAX_TOOLS = 200
const SNIFFED_BYTES = 1024

/** Gathers a request's body. It is parsed whole, since the latest message is at its end. */
export class PromptReader {
  #chunks: Uint8Array[] = []
  #size = 0
  #triedAt = 0

  /** Whether the body names a model at its start, as every client's does. */
  static namesModel(first: Uint8Array): boolean {
    return /^\s*\{.*"model"\s*:/s.test(Buffer.from(first.subarray(0, SNIFFED_BYTES)).toString())
  }

  write(bytes: Uint8Array): void {
    this.#size += bytes.length
    if (this.#size <= MAX_JSON_LENGTH) this.#chunks.push(Buffer.from(bytes))
    else this.#chunks = []
  }

  /** Gives the body once, when it is whole. */
  take(): Fields | undefined {
    if (this.#triedAt === this.#size) return undefined
    this.#triedAt = this.#size
    const body = parseJson(Buffer.concat(this.#chunks).toString())
    if (body === undefined) return undefined
    this.#chunks = []
    return fieldsOf(body)
  }
}

export const toolNamesOf = ({ tools }: Fields): string[] =>
  listOf(tools)
    .slice(0, MAX_TOOLS)
    .map((tool) => stringOf(fieldsOf(tool.function ?? tool.custom ?? tool).name ?? tool.type))

/** Keeps the first message, and as many of the latest as fit in about `room` characters. */
export function captureMessages(
  messages: Message[],
  room: number,
  scope: Scope,
): { messages: Captured<Message[]>; omittedMessages?: number } {
  const stringLength = room / 4
  const sizeOf = ({ content, toolCalls }: Message): number =>
    Math.min(content.length + JSON.stringify(toolCalls ?? '').length, stringLength) + 50
  let from = messages.length
  let left = room - stringLength
  while (from > 1 && messages.length - from < MAX_MESSAGES - 1) {
    left -= sizeOf(messages[from - 1] as Message)
    if (left < 0) break
    from--
  }
  const kept = [...messages.slice(0, 1), ...messages.slice(Math.max(from, 1))]
  const omittedMessages = messages.length - kept.length
  return {
    messages: scope.capture(kept, { stringLength, bytes: room * 2 }),
    ...(omittedMessages > 0 && { omittedMessages }),
  }
}
