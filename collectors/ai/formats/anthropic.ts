import type { Answer } from '../answer.ts'
import type { Message } from '../data.ts'
import type { Format } from './format.ts'
import { contentOf, countOf, type Fields, fieldsOf, listOf, stringOf } from './json.ts'

/** Also `server_tool_use` and `mcp_tool_use`. */
const isToolUse = ({ type }: Fields): boolean => stringOf(type).endsWith('tool_use')

/** Tools' results stand in the user's turn. Each becomes a message, as in the other formats. */
function messagesIn({ role, content }: Fields): Message[] {
  if (!Array.isArray(content)) return [{ role: stringOf(role), content: contentOf(content) }]
  const blocks = listOf(content)
  const results = blocks.filter(({ type }) => type === 'tool_result')
  const said = blocks.filter((block) => block.type !== 'tool_result' && !isToolUse(block))
  const toolCalls = blocks
    .filter(isToolUse)
    .map(({ id, name, input }) => ({ id: stringOf(id), name: stringOf(name), input: input ?? {} }))
  const own = {
    role: stringOf(role),
    content: contentOf(said),
    ...(toolCalls.length > 0 && { toolCalls }),
  }
  return [
    ...results.map(({ content, tool_use_id }) => ({
      role: 'tool',
      content: contentOf(content),
      toolCallId: stringOf(tool_use_id),
    })),
    ...(results.length < blocks.length ? [own] : []),
  ]
}

/** A whole block, the start of one, or a delta. */
function readBlock(block: Fields, index: unknown, answer: Answer): void {
  answer.add('output', block.text)
  answer.add('reasoning', block.thinking)
  if (block.partial_json) answer.addToTool(index, { input: block.partial_json })
  if (!isToolUse(block)) return
  // In a stream the block begins with an empty object, and its input follows as text.
  const input = Object.keys(fieldsOf(block.input)).length > 0 ? block.input : ''
  answer.setTool(index, { id: block.id, name: block.name, input })
}

/** `input_tokens` leaves out what was read from the cache, or written to it. */
function readUsage(usage: Fields, answer: Answer): void {
  for (const [name, value] of Object.entries(usage)) {
    const count = name.endsWith('_tokens') ? countOf(value) : undefined
    if (count !== undefined) answer.runningCounts.set(name, count)
  }
  const counts = answer.runningCounts
  const fresh = counts.get('input_tokens')
  const cachedTokens = counts.get('cache_read_input_tokens')
  const cached = (cachedTokens ?? 0) + (counts.get('cache_creation_input_tokens') ?? 0)
  answer.count({
    inputTokens: fresh === undefined ? undefined : fresh + cached,
    outputTokens: counts.get('output_tokens'),
    cachedTokens,
  })
}

export const anthropic: Format = {
  api: 'anthropic',
  path: /\/messages$|:(streamR|r)awPredict$/,
  isRequest: ({ messages, model, anthropic_version }) =>
    Array.isArray(messages) && typeof (model ?? anthropic_version) === 'string',
  messagesOf: ({ system, messages }) => [
    ...(system ? [{ role: 'system', content: contentOf(system) }] : []),
    ...listOf(messages).flatMap(messagesIn),
  ],
  isAnswer: ({ type, role, content }) =>
    type === 'message_start' ||
    (type === 'message' && role === 'assistant' && Array.isArray(content)),

  read(value, answer) {
    const { type, index, delta } = value
    if (type === 'message_start') {
      const { model, usage } = fieldsOf(value.message)
      answer.setModel(model)
      // Its count of output is only a beginning.
      readUsage({ ...fieldsOf(usage), output_tokens: undefined }, answer)
    } else if (type === 'message_stop') answer.isDone = true
    else if (type === 'message' || type === 'message_delta') {
      answer.setModel(value.model)
      for (const [at, block] of listOf(value.content).entries()) readBlock(block, at, answer)
      answer.setFinishReason(value.stop_reason ?? fieldsOf(delta).stop_reason)
      readUsage(fieldsOf(value.usage), answer)
    } else readBlock(fieldsOf(value.content_block ?? delta), index, answer)
  },
}
