import {
  type Collector,
  defineCollector,
  type Entry,
  type Scope,
  type Snapshot,
} from '../../src/authoring/index.ts'
import { ABSENT, type Payload, socketTrafficOf, watchSocket } from '../../src/authoring/internal.ts'
import { formatBytes } from '../../src/report/format.ts'
import type { SocketMessage, WebsocketData } from './data.ts'
import { websocketFindings } from './findings.ts'

/** Two arrows, one each way. */
const ICON = 'M5 13V3L2 6M5 3l3 3M11 3v10l3-3M11 13l-3-3'

function describe({ size, text, truncated }: Payload, scope: Scope): SocketMessage {
  // `cut` lets the profiler mask a secret of which only the first half is here.
  return { size, text: text && truncated ? scope.mask(text, { cut: true }) : text, truncated }
}

function collect(_c: unknown, _state: unknown, scope: Scope): WebsocketData {
  const { totals, message, sent } = socketTrafficOf(scope)
  if (!totals && !message && !sent) return ABSENT
  const ownConnection = message?.parentId ?? scope.id
  return {
    ...(totals && { connection: { ...totals, omitted: totals.received - totals.recorded } }),
    ...(message && { received: describe(message.payload, scope) }),
    ...(message?.isFollowed === false && { outcomeUnknown: true }),
    ...(message?.isErrorOnly && { errorOnly: true }),
    sentCount: sent?.count ?? 0,
    sent: (sent?.messages ?? []).map(({ payload, to, atMs, site }) => ({
      ...describe(payload, scope),
      atMs,
      ...(!('connection' in to && to.connection === ownConnection) && to),
      ...(site && { site }),
    })),
  }
}

function entry(data: Snapshot<WebsocketData>): Entry {
  const { connection, received, sentCount } = data
  if (!connection) {
    const details = { ...(received && { Received: formatBytes(received.size) }), Sent: sentCount }
    const label = received ? 'Message' : 'Websocket'
    return { label, value: sentCount, unit: 'sent', icon: ICON, details }
  }
  const details = {
    Received: connection.received,
    ...(connection.omitted > 0 && { 'Not recorded': connection.omitted }),
    ...(connection.failed > 0 && { Failed: connection.failed }),
    Sent: connection.sent,
    State: connection.closed ? `closed with ${connection.closed.code}` : 'open',
  }
  const status = websocketFindings(data)[0]?.level ?? 'ok'
  return { label: 'Messages', value: connection.received, icon: ICON, status, details }
}

/** The app's own websockets: each connection's totals, and what each message brought and sent. */
export function websocketCollector(): Collector<WebsocketData, void, 'http' | 'job' | 'cli'> {
  return defineCollector({
    name: 'websocket',
    kinds: ['http', 'job', 'cli'],
    builtinPanel: true,
    start(c, scope) {
      if (c?.req.header('upgrade')?.toLowerCase() === 'websocket') watchSocket(scope)
    },
    collect,
    entry,
    findings: websocketFindings,
    facts: (data): Record<string, number> =>
      data.connection
        ? {
            messages: data.connection.received,
            omittedMessages: data.connection.omitted,
            failedMessages: data.connection.failed,
          }
        : {},
  })
}
