// What the three APIs answer: `words` as text, or a call of the `weather` tool.

const TOOL_INPUT = '{"city":"Oslo"}'
const TOOL_PARTS = ['{"city"', ':"Oslo"}']

function chat({ words, usesTool, input, output, withUsage = true }) {
  const head = { id: 'c1', created: 1, model: 'mock-1-2026' }
  const usage = { prompt_tokens: input, completion_tokens: output, total_tokens: input + output }
  const call = (text) => ({
    index: 0,
    id: 'call_1',
    type: 'function',
    function: { name: 'weather', arguments: text },
  })
  const finish_reason = usesTool ? 'tool_calls' : 'stop'
  const said = usesTool
    ? { content: null, tool_calls: [call(TOOL_INPUT)] }
    : { content: words.join('') }
  const chunk = (fields) => ({ ...head, object: 'chat.completion.chunk', ...fields })
  const delta = (delta, reason = null) =>
    chunk({ choices: [{ index: 0, delta, finish_reason: reason }] })
  const more = (text) => ({ tool_calls: [{ index: 0, function: { arguments: text } }] })
  const deltas = usesTool
    ? [{ tool_calls: [call('')] }, ...TOOL_PARTS.map(more)]
    : words.map((content) => ({ content }))
  const choices = [{ index: 0, message: { role: 'assistant', ...said }, finish_reason }]
  return {
    body: { ...head, object: 'chat.completion', choices, usage },
    events: [
      delta({ role: 'assistant', content: '' }),
      ...deltas.map((each) => delta(each)),
      delta({}, finish_reason),
      ...(withUsage ? [chunk({ choices: [], usage })] : []),
      '[DONE]',
    ],
  }
}

function responses({ words, usesTool, input, output }) {
  const content = [{ type: 'output_text', text: words.join(''), annotations: [] }]
  const item = usesTool
    ? { type: 'function_call', call_id: 'call_1', name: 'weather', arguments: TOOL_INPUT }
    : { type: 'message', role: 'assistant', content }
  Object.assign(item, { id: 'i1', status: 'completed' })
  const head = { id: 'r1', object: 'response', created_at: 1, model: 'mock-1-2026' }
  const usage = { input_tokens: input, output_tokens: output, total_tokens: input + output }
  const body = { ...head, status: 'completed', output: [item], usage }
  const at = { item_id: 'i1', output_index: 0 }
  const type = usesTool ? 'response.function_call_arguments.delta' : 'response.output_text.delta'
  const empty = usesTool ? { arguments: '' } : { content: [] }
  return {
    body,
    events: [
      { type: 'response.created', response: { ...head, status: 'in_progress', output: [] } },
      { type: 'response.output_item.added', ...at, item: { ...item, ...empty } },
      ...(usesTool ? TOOL_PARTS : words).map((delta) => ({ type, ...at, content_index: 0, delta })),
      { type: 'response.output_item.done', ...at, item },
      { type: 'response.completed', response: body },
    ],
  }
}

function messages({ words, usesTool, input, output }) {
  const block = usesTool
    ? { type: 'tool_use', id: 'call_1', name: 'weather', input: JSON.parse(TOOL_INPUT) }
    : { type: 'text', text: words.join('') }
  const head = { id: 'm1', type: 'message', role: 'assistant', model: 'mock-1-2026' }
  const usage = { input_tokens: input - 2, cache_read_input_tokens: 2, output_tokens: 1 }
  const stop_reason = usesTool ? 'tool_use' : 'end_turn'
  const deltas = usesTool
    ? TOOL_PARTS.map((partial_json) => ({ type: 'input_json_delta', partial_json }))
    : words.map((text) => ({ type: 'text_delta', text }))
  const content_block = { ...block, ...(usesTool ? { input: {} } : { text: '' }) }
  return {
    body: { ...head, content: [block], stop_reason, usage: { ...usage, output_tokens: output } },
    events: [
      { type: 'message_start', message: { ...head, content: [], usage } },
      { type: 'content_block_start', index: 0, content_block },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index: 0, delta })),
      { type: 'content_block_stop', index: 0 },
      { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: output } },
      { type: 'message_stop' },
    ],
  }
}

/** By the last part of the API's path. */
export const ANSWERS = { completions: chat, responses, messages }

export function eventText(event, newline = '\n') {
  const name = event.type ? `event: ${event.type}${newline}` : ''
  return `${name}data: ${typeof event === 'string' ? event : JSON.stringify(event)}${newline}${newline}`
}
