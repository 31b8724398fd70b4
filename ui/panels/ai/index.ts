import type { AiData } from '../../../collectors/ai/index.ts'
import {
  Badge,
  Empty,
  Finding,
  formatCount,
  formatMs,
  html,
  Metrics,
  ms,
  type PanelProps,
  plural,
  Source,
  splitOmitted,
  Table,
  type View,
} from '../../kit/index.ts'
import { type Call, callDetails } from './conversation.ts'

export { default as css } from './ai.css'

const nameOf = ({ model }: Call): string => model ?? 'A model'

function outcomeOf({ error, pending, aborted, toolCalls }: Call): string {
  if (error) return 'failed'
  if (pending || aborted) return pending ? 'running' : 'stopped'
  return toolCalls.length > 0 ? plural(toolCalls.length, 'tool call') : 'answered'
}

function figure(label: string, read: (call: Call) => number | undefined, format = formatCount) {
  const cell = (call: Call): string => {
    const value = read(call)
    return value === undefined ? '–' : format(value)
  }
  return { label, align: 'end', optional: true, sort: (call: Call) => read(call) ?? -1, cell }
}

const COLUMNS = [
  {
    label: 'Outcome',
    cell: (it: Call) =>
      html`<${Badge} status=${it.error ? 'error' : it.pending || it.aborted ? undefined : 'ok'}>${outcomeOf(it)}<//>`,
  },
  {
    label: 'Call',
    grow: true,
    sort: nameOf,
    cell: (it: Call) =>
      html`<code class="clamp"><strong>${nameOf(it)}</strong> ${it.messages.at(-1)?.content?.slice(0, 200)}</code>`,
  },
  { label: 'From', optional: true, cell: (it: Call) => html`<${Source} site=${it.site} />` },
  figure('In', (it) => it.inputTokens),
  figure('Out', (it) => it.outputTokens),
  figure('First token', (it) => it.firstTokenMs, formatMs),
  { ...figure('Time', (it) => it.durationMs, formatMs), optional: false },
]

export default function AiPanel({ data, profile }: PanelProps<AiData>): View {
  const [calls, cut] = splitOmitted(data.calls)
  if (calls.length === 0) {
    return html`<${Empty} icon="ai" title="No calls to a model">
      Calls in the OpenAI and Anthropic formats show here, from the AI SDK, the official clients or <code>fetch</code>. They are read from the bodies of outgoing calls.
    <//>`
  }
  const slowest = calls.reduce((a, b) => (b.durationMs > a.durationMs ? b : a))
  const problem = profile.findings?.find(({ collector }) => collector === 'ai')
  const { site } = problem ?? slowest
  const title =
    problem?.title ??
    `${calls.length > 1 ? 'Slowest: ' : ''}${nameOf(slowest)} ${slowest.pending ? 'has run for' : 'took'} ${formatMs(slowest.durationMs)}`
  const hint = data.uncounted > 0 && `${plural(data.uncounted, 'call')} not counted`
  const firstTokenMs = calls.find((it) => it.firstTokenMs !== undefined)?.firstTokenMs
  const missing = data.omitted + cut
  return html`
    <${Finding} status=${problem?.level} title=${html`${title}${site && html`, from <${Source} site=${site} />`}`}>${problem?.detail}<//>
    <${Metrics} items=${[
      { label: 'Calls', value: data.count },
      { label: 'Input tokens', value: data.inputTokens ?? '–', hint },
      { label: 'Output tokens', value: data.outputTokens ?? '–', hint },
      firstTokenMs !== undefined && { label: 'First token', ...ms(firstTokenMs) },
      { label: 'Time, summed', ...ms(data.durationMs) },
      data.failed > 0 && { label: 'Failed', value: data.failed, status: 'error' },
    ]} />
    ${
      calls.length === 1
        ? callDetails(slowest)
        : html`<${Table} label="Model calls" rows=${calls} columns=${COLUMNS} expand=${callDetails} status=${(it: Call) => it.error !== null && 'error'} />`
    }
    ${missing > 0 && html`<p class="none">${plural(missing, 'more call was', 'more calls were')} counted but not recorded.</p>`}`
}
