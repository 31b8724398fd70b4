import type {
  SentMessage,
  SocketMessage,
  WebsocketData,
} from '../../../collectors/websocket/data.ts'
import type { Snapshot } from '../../../src/snapshot/types.ts'
import {
  Code,
  Finding,
  formatBytes,
  formatCount,
  formatMs,
  html,
  Metrics,
  type PanelProps,
  plural,
  Section,
  Source,
  Table,
  type View,
} from '../../kit/index.ts'

type Sent = Snapshot<SentMessage>
type Props = PanelProps<WebsocketData>

const languageOf = (text: string): string | undefined =>
  /^\s*[{[]/.test(text) ? 'json' : undefined

function content({ size, text, truncated }: Snapshot<SocketMessage>): View {
  if (text === null)
    return html`<p class="none">Binary, ${formatBytes(size)}. Its bytes are not kept.</p>`
  if (text === '') return html`<p class="none">An empty message.</p>`
  return html`<${Code} code=${text} language=${languageOf(text)} />
    ${truncated && html`<p class="none">Only the start of ${formatBytes(size)} was kept.</p>`}`
}

function Connection({ totals }: { totals: NonNullable<WebsocketData['connection']> }): View {
  const { received, recorded, omitted, failed, sent, closed } = totals
  const capped = `${formatCount(omitted)} of ${plural(received, 'message')} got no profile`
  return html`
    ${omitted > 0 && html`<${Finding} title=${capped}>Messages are capped, so that they cannot flood the history. Failures are still counted. Clear the history to record more.<//>`}
    <${Metrics} items=${[
      { label: 'Received', value: received, hint: formatBytes(totals.receivedBytes) },
      { label: 'Recorded', value: recorded },
      failed > 0 && { label: 'Failed', value: failed, status: 'error' },
      { label: 'Sent', value: sent, hint: formatBytes(totals.sentBytes) },
      {
        label: 'Socket',
        value: closed ? 'closed' : 'open',
        hint: closed && `${closed.code} ${closed.reason}`,
      },
    ]} />`
}

function SentTable({ sent, open }: { sent: Sent[]; open: Props['open'] }): View {
  const recipient = ({ topic, connection }: Sent): View =>
    connection
      ? html`<button type="button" class="link" onClick=${() => open({ id: connection })}>socket ${connection.slice(0, 8)}</button>`
      : topic === undefined
        ? 'this socket'
        : `topic ${topic}`
  const preview = ({ text }: Sent): View =>
    text === null
      ? html`<span class="dim">binary</span>`
      : html`<${Code} inline clamp code=${text} language=${languageOf(text)} />`
  const columns = [
    { label: 'Message', grow: true, cell: preview },
    { label: 'To', cell: recipient },
    { label: 'From', optional: true, cell: (it: Sent) => html`<${Source} site=${it.site} />` },
    { label: 'Size', align: 'end', cell: (it: Sent) => formatBytes(it.size) },
    { label: 'After', align: 'end', optional: true, cell: (it: Sent) => formatMs(it.atMs) },
  ]
  return html`<${Table} label="Sent messages" rows=${sent} columns=${columns} expand=${content} />`
}

export default function WebsocketPanel({ data, open }: Props): View {
  const { connection, received, outcomeUnknown, errorOnly, sent, sentCount } = data
  const missing = sentCount - sent.length
  return html`
    ${outcomeUnknown && html`<${Finding} title="The handler's outcome could not be seen">An error that it threw shows only as a log line, and its time ends at its first <code>await</code>.<//>`}
    ${errorOnly && html`<${Finding} title="Only its error was recorded">It came after the socket's limit, so its time and what it did before it failed are missing.<//>`}
    ${connection && html`<${Connection} totals=${connection} />`}
    ${received && html`<${Section} title="Received">${content(received)}<//>`}
    ${
      ((received && !errorOnly) || sentCount > 0) &&
      html`<${Section} title=${connection ? 'Sent outside any message' : 'Sent'} count=${sentCount}>
        ${sentCount > 0 ? html`<${SentTable} sent=${sent} open=${open} />` : html`<p class="none">Nothing was sent.</p>`}
        ${missing > 0 && html`<p class="none">${plural(missing, 'more was', 'more were')} counted but not recorded.</p>`}
      <//>`
    }`
}
