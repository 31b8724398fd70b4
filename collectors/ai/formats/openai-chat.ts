import type { Message } from '../data.ts'
import type { Format } from './format.ts'
import { argumentsOf, contentOf, countOf, type Fields, fieldsOf, listOf, stringOf } from './json.ts'

/** `function` for most tools, and `custom` for one that takes free text. */
function toolOf(call: Fields): { name: string; input: unknown } {
  const { name, arguments: given, input } = fieldsOf(call.function ?? call.custom)
  return { name: stringOf(name), input: given ?? input }
}

function messageOf({ role, content, tool_calls, tool_call_id }: Fields): Message {
  const toolCalls = listOf(tool_calls).map((call) => {
    const { name, input } = toolOf(call)
    return { id: stringOf(call.id), name, input: argumentsOf(input) }
  })
  return {
    role: stringOf(role),
    content: contentOf(content),
    ...(toolCalls.length > 0 && { toolCalls }),
    ...(typeof tool_call_id === 'string' && { toolCallId: tool_call_id }),
  }
}

export const openAiChat: Format = {
  api: 'openai-chat',
  path: /\/chat\/completions$/,
  isRequest: ({ messages }) => Array.isArray(messages),
  messagesOf: ({ messages }) => listOf(messages).map(messageOf),
  isAnswer: ({ object, choices }) =>
    stringOf(object).startsWith('chat.completion') ||
    listOf(choices).some(({ message, delta }) => message ?? delta),

  read({ model, choices, usage }, answer) {
    answer.setModel(model)
    // Of several choices, the first is shown. The tokens are those of them all.
    const choice = listOf(choices).find(({ index }) => !index) ?? {}
    const said = fieldsOf(choice.delta ?? choice.message)
    answer.add('reasoning', said.reasoning_content ?? said.reasoning)
    answer.add('output', contentOf(said.content) || said.refusal)
    for (const [position, call] of listOf(said.tool_calls).entries()) {
      const { name, input } = toolOf(call)
      answer.addToTool(call.index ?? (call.id || position), { id: call.id, name, input })
    }
    answer.setFinishReason(choice.finish_reason)
    const counts = fieldsOf(usage)
    answer.count({
      inputTokens: countOf(counts.prompt_tokens),
      outputTokens: countOf(counts.completion_tokens),
      cachedTokens: countOf(fieldsOf(counts.prompt_tokens_details).cached_tokens),
      reasoningTokens: countOf(fieldsOf(counts.completion_tokens_details).reasoning_tokens),
    })
  },
}
