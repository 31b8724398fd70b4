import type { Message, ModelCall } from '../../../collectors/ai/data.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Badge,
  Code,
  Copy,
  formatCount,
  formatMs,
  html,
  KeyValue,
  plural,
  Section,
  Source,
  splitOmitted,
  type View,
} from '../../kit/index.ts'

export type Call = Snapshot<ModelCall>
type Turn = Snapshot<Message>

function turnView(turn: Turn, label: View, className = ''): View {
  const tools = splitOmitted(turn.toolCalls ?? [])[0].map(
    ({ name, input }) =>
      html`<div><${Badge} status="info">calls ${name}<//> <${Code} inline code=${typeof input === 'string' ? input : JSON.stringify(input)} language="json" /></div>`,
  )
  return html`<li class="turn ${className}">
    <small>${turn.role}</small>${label}${turn.content && html`<p>${turn.content}</p>`}${tools}
  </li>`
}

function conversation(call: Call): View {
  const { omittedMessages, reasoning, output, toolCalls } = call
  const [messages] = splitOmitted(call.messages)
  const asked = messages.flatMap((message) => message.toolCalls ?? [])
  const turns = messages.map((message) => {
    const { toolCallId } = message
    const name = toolCallId && (asked.find(({ id }) => id === toolCallId)?.name ?? toolCallId)
    return turnView(message, name && html`<div><${Badge}>result of ${name}<//></div>`)
  })
  const note = (text: string): View => html`<li class="none">${text}</li>`
  if (omittedMessages) turns.splice(1, 0, note(`${plural(omittedMessages, 'message')} left out.`))
  return html`<ol class="turns">
    ${call.promptUnseen && note('Lantern could not read what was sent.')}
    ${turns}
    ${reasoning && turnView({ role: 'reasoning', content: reasoning }, null, 'answer dim')}
    ${(output || toolCalls.length > 0) && turnView({ role: 'answer', content: output, toolCalls }, null, 'answer')}
    ${call.truncated && note('Only the start of the answer was recorded.')}
  </ol>`
}

function tokens(count: number | undefined, part: number | undefined, name: string): string {
  if (count === undefined) return 'Not reported'
  return formatCount(count) + (part ? `, of which ${formatCount(part)} ${name}` : '')
}

export function callDetails(call: Call): View {
  const { error, site, tools, finishReason, firstTokenMs, responseModel, output } = call
  const lacksUsage = call.api === 'openai-chat' && call.streamed && call.inputTokens === undefined
  const facts = [
    error && ['Error', error],
    ['URL', html`<span class="value">${call.url}</span>`],
    site && ['From', html`<${Source} site=${site} full />`],
    responseModel && ['Answered by', responseModel],
    tools.length > 0 && ['Tools offered', tools.join(', ')],
    ['Input tokens', tokens(call.inputTokens, call.cachedTokens, 'cached')],
    ['Output tokens', tokens(call.outputTokens, call.reasoningTokens, 'for reasoning')],
    lacksUsage &&
      finishReason && [
        'To count them',
        html`Send <code>stream_options: { include_usage: true }</code>`,
      ],
    firstTokenMs !== undefined && ['First token after', formatMs(firstTokenMs)],
    finishReason && ['Finish reason', finishReason],
    call.aborted && ['Ended', 'The app stopped reading the answer'],
    call.pending && ['Not ended', 'It still runs, or its answer was never read'],
  ]
  const copy = output && html`<${Copy} text=${output} label="Copy the answer" />`
  return html`<${Section} title="Conversation" actions=${copy}>${conversation(call)}<//>
    <${KeyValue} rows=${facts} />`
}
