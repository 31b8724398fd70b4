import type { CallSite, Captured } from '../../src/authoring/index.ts'

export type ModelApi = 'openai-chat' | 'openai-responses' | 'anthropic'

export interface ToolCall {
  id?: string
  name: string
  /** Its arguments: parsed, or as text if they are not whole JSON. */
  input: unknown
}

export interface Message {
  /** `system`, `user`, `assistant`, `tool`, or any other that was sent. */
  role: string
  /** Its text. A part that is no text is named, as in `[image]`. */
  content: string
  toolCalls?: ToolCall[]
  /** For a tool's result: the call that it answers. */
  toolCallId?: string
}

/** As the provider counted. A figure that it did not give is absent. */
export interface Usage {
  /** Cached ones included. */
  inputTokens?: number
  /** Those of reasoning included. */
  outputTokens?: number
  cachedTokens?: number
  reasoningTokens?: number
}

export interface ModelCall extends Usage {
  api: ModelApi
  url: Captured<string>
  /** The one that was asked for, or else the one that answered. */
  model: string | null
  /** The one that answered, if it has another name. */
  responseModel?: string
  /** The conversation that was sent, with the system prompt first. */
  messages: Captured<Message[]>
  /** Messages that were left out after the first, for length. */
  omittedMessages?: number
  /** The request's body could not be read, so `messages` is empty. */
  promptUnseen?: true
  /** The names of the tools on offer. */
  tools: string[]
  /** The text of the answer. */
  output: string
  reasoning?: string
  toolCalls: Captured<ToolCall[]>
  /** `output`, `reasoning` or `toolCalls` is not all that the model gave. */
  truncated?: true
  /** In the provider's words. */
  finishReason?: string
  /** `null` while there is no response. */
  status: number | null
  error: string | null
  streamed: boolean
  /** The app stopped reading before the answer's end. */
  aborted?: true
  pending: boolean
  startMs: number
  /** Of a stream: until its first text, reasoning or tool call. */
  firstTokenMs?: number
  durationMs: number
  site?: CallSite
}

export interface AiData extends Pick<Usage, 'inputTokens' | 'outputTokens'> {
  count: number
  failed: number
  /** Calls that did not fail, and whose tokens are missing from the totals. */
  uncounted: number
  /** The sum of the calls' times, which may overlap. */
  durationMs: number
  /** Calls that are counted but not listed. */
  omitted: number
  calls: ModelCall[]
}
