import type { ToolCall, Usage } from './data.ts'
import { argumentsOf, fieldsOf, stringOf } from './formats/json.ts'

const MAX_TOOL_CALLS = 100
const MAX_NAME_LENGTH = 200

interface ToolPart {
  id?: unknown
  name?: unknown
  input?: unknown
}

const nameOf = (value: unknown): string => stringOf(value).slice(0, MAX_NAME_LENGTH)

/** What a model has said so far, in any format. Its text is kept up to a limit; its counts are all read. */
export class Answer {
  model = ''
  output = ''
  reasoning = ''
  finishReason = ''
  error: string | undefined
  readonly usage: Usage = {}
  /** The provider's own figures, for a format in which later events give only some of them. */
  readonly runningCounts = new Map<string, number>()
  hasToken = false
  isTruncated = false
  /** The stream's last event has come. */
  isDone = false
  readonly #tools = new Map<unknown, { id: string; name: string; input: string }>()
  readonly #limit: number
  #toolRoom: number

  /** `limit` is in characters, for each of the output, the reasoning and the tools' arguments. */
  constructor(limit: number) {
    this.#limit = limit
    this.#toolRoom = limit
  }

  get toolCalls(): ToolCall[] {
    return [...this.#tools.values()].map(({ id, name, input }) => ({
      ...(id && { id }),
      name,
      input: argumentsOf(input),
    }))
  }

  setModel(model: unknown): void {
    this.model ||= nameOf(model)
  }

  setFinishReason(reason: unknown): void {
    this.finishReason = nameOf(reason) || this.finishReason
  }

  add(part: 'output' | 'reasoning', text: unknown): void {
    this[part] += this.#fit(stringOf(text), this.#limit - this[part].length)
  }

  /** `key` tells a tool call from the others of this answer. */
  addToTool(key: unknown, { id, name, input }: ToolPart): void {
    this.hasToken = true
    const tool = this.#tools.get(key) ?? { id: '', name: '', input: '' }
    if (!this.#tools.has(key) && this.#tools.size >= MAX_TOOL_CALLS) {
      this.isTruncated = true
      return
    }
    this.#tools.set(key, tool)
    tool.id ||= nameOf(id)
    tool.name ||= nameOf(name)
    const text = typeof input === 'object' && input ? JSON.stringify(input) : stringOf(input)
    const kept = this.#fit(text, this.#toolRoom)
    tool.input += kept
    this.#toolRoom -= kept.length
  }

  /** As `addToTool`, but the input takes the place of what has come so far. */
  setTool(key: unknown, part: ToolPart): void {
    const tool = this.#tools.get(key)
    if (tool && part.input) {
      this.#toolRoom += tool.input.length
      tool.input = ''
    }
    this.addToTool(key, part)
  }

  /** A later figure takes the place of an earlier one. */
  count(usage: { [Name in keyof Usage]: number | undefined }): void {
    for (const [name, count] of Object.entries(usage)) {
      if (count !== undefined) this.usage[name as keyof Usage] = count
    }
  }

  fail(error: unknown): void {
    const { message, code, type } = fieldsOf(error)
    const said = [error, message, code, type].map(stringOf).find(Boolean)
    this.error ??= said ?? 'The provider reported an error.'
  }

  #fit(text: string, room: number): string {
    this.hasToken ||= text !== ''
    if (text.length <= room) return text
    this.isTruncated = true
    return text.slice(0, room)
  }
}
