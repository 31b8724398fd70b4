// The part of the bar that is about all the calls of the current view.
import { h } from 'preact'
import type { ProfileEntry, ProfileSummary } from '../../src/profiler/profile.ts'
import { formatMs, plural } from '../../src/report/format.ts'
import { hasErrors } from '../../src/report/request-filter.ts'
import type { ViewTotals } from '../../src/report/view-totals.ts'
import { isSeparateFrontEnd } from '../client/app-address.ts'
import { state } from '../client/index.ts'
import type { View } from '../kit/html.ts'
import { Icon } from '../kit/icon.ts'
import { item, text } from './item.ts'

const MAX_CARD_ROWS = 8
const STACK_ICON = 'M8 2 2 5l6 3 6-3zM2 8l6 3 6-3M2 11l6 3 6-3'

const nameOf = ({ operation, route, url }: ProfileSummary): string =>
  operation ?? (route && !route.includes('*') ? route : url.replace(/\?.*/s, ''))

function troubleItem(entry: ProfileEntry, call: ProfileSummary, panel?: string): View {
  const face = [
    h(Icon, { name: entry.status }),
    h('b', null, entry.value),
    ' ',
    text('clip', nameOf(call)),
  ]
  return item(entry, { id: call.id, panel }, face)
}

function worstItem(call: ProfileSummary): View {
  const { method, url, status, level, facts } = call
  const isError = hasErrors(call) || level === 'error'
  const [what, panel] = facts.errors
    ? ['Error', 'errors']
    : facts.nPlusOne && status < 400
      ? ['N+1', 'db']
      : [isError ? 'Error' : 'Warning']
  const entry: ProfileEntry = {
    name: 'view:worst',
    label: 'The worst call of this view',
    value: status >= 400 ? status : what,
    status: isError ? 'error' : 'warn',
    details: { Call: `${method} ${url}`.slice(0, 200), Status: status },
  }
  return troubleItem(entry, call, panel)
}

/** One item for all the runs of a pattern. It names the longest. */
function patternItem(name: string, label: string, word: string, runs: ProfileSummary[][]): View {
  const sorted = runs.toSorted((a, b) => a.length - b.length)
  const longest = sorted.at(-1)
  if (!longest?.[0]) return null
  const rows = sorted
    .slice(-MAX_CARD_ROWS)
    .flatMap(([first, ...rest]) =>
      first ? [[`${first.method} ${nameOf(first)}`, plural(rest.length + 1, 'call')]] : [],
    )
  const value = `${longest.length}× ${word}`
  const details = Object.fromEntries(rows)
  return troubleItem({ name, label, value, status: 'warn', details }, longest[0])
}

function totalItem({ calls, polls, queries, durationMs }: ViewTotals): View {
  const time = formatMs(durationMs)
  const totals = [plural(calls.length, 'call'), plural(queries, 'query', 'queries'), time]
  const entry: ProfileEntry = {
    name: 'view:total',
    label: 'This view',
    value: totals.join(' · '),
    icon: STACK_ICON,
    details: {
      'Calls since the last navigation': calls.length,
      Queries: queries,
      'Time on the server, added up': time,
      'Repeated polls, not counted': polls.length,
    },
  }
  return item(entry, { id: state.callId, list: true })
}

/** A browser does not tell which sockets a page has, so these are all that opened since it loaded. */
export function failedSockets(): ProfileSummary[] {
  const { summaries, pageId, clockSkew } = state
  const since =
    summaries.find(({ id }) => id === pageId)?.startedAt ?? performance.timeOrigin + clockSkew
  return summaries.filter(({ facts, startedAt }) => facts.failedMessages && startedAt >= since)
}

function socketItem(): View {
  const sockets = failedSockets()
  const [socket] = sockets
  if (!socket) return null
  const failed = sockets.reduce((sum, { facts }) => sum + Number(facts.failedMessages), 0)
  const message = state.summaries.find((it) => it.parentId === socket.id && it.status >= 500)
  const entry: ProfileEntry = {
    name: 'view:socket',
    label: 'Websockets opened since this page loaded',
    value: `${failed} failed`,
    status: 'error',
    details: { 'Messages that failed': failed },
  }
  return troubleItem(entry, {
    ...socket,
    id: (message ?? socket).id,
    operation: `WS ${nameOf(socket)}`,
  })
}

export function viewItems(): View {
  const { view, callId, pageId, connection, outage } = state
  if (connection === 'Offline' && (!pageId || isSeparateFrontEnd())) {
    const said = [h(Icon, { name: 'error' }), h('span', { class: 'clip', title: outage }, outage)]
    return h('div', { class: 'view' }, h('p', { class: 'item error outage' }, said))
  }
  if (!view) return null
  const { worst, duplicates, perRow } = view
  return h(
    'div',
    { class: 'view' },
    // The latest call's trouble is in its own entries.
    worst && worst.id !== callId && worstItem(worst),
    socketItem(),
    patternItem(
      'view:duplicate',
      'The same call, made again before it had answered',
      'at once',
      duplicates,
    ),
    patternItem('view:per-row', 'One endpoint, called for each row of a list', 'per row', perRow),
    !!callId && totalItem(view),
  )
}
