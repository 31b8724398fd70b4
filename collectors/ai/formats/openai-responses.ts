import type { Answer } from '../answer.ts'
import type { Message } from '../data.ts'
import type { Format } from './format.ts'
import { argumentsOf, contentOf, countOf, type Fields, fieldsOf, listOf, stringOf } from './json.ts'

const DELTAS = new Map<unknown, 'output' | 'reasoning'>([
  ['response.output_text.delta', 'output'],
  ['response.refusal.delta', 'output'],
  ['response.reasoning_text.delta', 'reasoning'],
  ['response.reasoning_summary_text.delta', 'reasoning'],
])
const LAST_EVENT = /^response\.(completed|incomplete|failed)$/

/** A tool of the app's has a name. One of the provider's is known by its type, as `web_search_call`. */
function toolOf(item: Fields): { id: string; name: string; input: unknown } | undefined {
  const type = stringOf(item.type)
  if (!type.endsWith('_call')) return undefined
  return {
    id: stringOf(item.call_id ?? item.id),
    name: stringOf(item.name) || type.replace(/_call$/, ''),
    input: item.arguments ?? item.input ?? item.action,
  }
}

function messageOf(item: Fields): Message {
  const { type, role, content, output, call_id } = item
  if (role) return { role: stringOf(role), content: contentOf(content) }
  if (stringOf(type).endsWith('_call_output'))
    return { role: 'tool', content: contentOf(output), toolCallId: stringOf(call_id) }
  const tool = toolOf(item)
  if (!tool) return { role: 'assistant', content: `[${stringOf(type)}]` }
  const toolCalls = [{ ...tool, input: argumentsOf(tool.input) }]
  return { role: 'assistant', content: '', toolCalls }
}

function readResponse(response: Fields, answer: Answer): void {
  const { model, status, output, usage, error, incomplete_details } = response
  answer.setModel(model)
  if (status === 'in_progress' || status === 'queued') return
  // A stream's last event repeats all that came before it.
  const has = { output: answer.output !== '', reasoning: answer.reasoning !== '' }
  for (const [index, item] of listOf(output).entries()) {
    const tool = toolOf(item)
    if (tool) answer.setTool(index, tool)
    else if (item.type === 'reasoning' && !has.reasoning)
      answer.add('reasoning', contentOf(item.summary))
    else if (item.type === 'message' && !has.output) answer.add('output', contentOf(item.content))
  }
  answer.setFinishReason(fieldsOf(incomplete_details).reason ?? status)
  if (error) answer.fail(error)
  const counts = fieldsOf(usage)
  answer.count({
    inputTokens: countOf(counts.input_tokens),
    outputTokens: countOf(counts.output_tokens),
    cachedTokens: countOf(fieldsOf(counts.input_tokens_details).cached_tokens),
    reasoningTokens: countOf(fieldsOf(counts.output_tokens_details).reasoning_tokens),
  })
}

export const openAiResponses: Format = {
  api: 'openai-responses',
  path: /\/responses$/,
  isRequest: ({ model, input, prompt }) =>
    (typeof model === 'string' && input !== undefined) || 'id' in fieldsOf(prompt),
  messagesOf: ({ instructions, input }) => [
    ...(instructions ? [{ role: 'system', content: contentOf(instructions) }] : []),
    ...listOf(typeof input === 'string' ? [{ role: 'user', content: input }] : input).map(
      messageOf,
    ),
  ],
  isAnswer: ({ object, type }) => object === 'response' || stringOf(type).startsWith('response.'),

  read(value, answer) {
    const type = stringOf(value.type)
    const part = DELTAS.get(type)
    const tool = toolOf(fieldsOf(value.item))
    if (part) answer.add(part, value.delta)
    else if (tool) answer.setTool(value.output_index, tool)
    else if (/_call_(arguments|input)\.delta$/.test(type))
      answer.addToTool(value.output_index, { input: value.delta })
    else if (value.response || !type) readResponse(fieldsOf(value.response ?? value), answer)
    if (LAST_EVENT.test(type)) answer.isDone = true
  },
}
