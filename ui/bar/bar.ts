// Every page loads the bar, so it does without htm and hooks, which come with the drawer.
import { h } from 'preact'
import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import {
  entriesOf,
  isRedirect,
  type Loaded,
  state,
  subRequestsOf,
  update,
} from '../client/index.ts'
import type { View } from '../kit/html.ts'
import { Icon } from '../kit/icon.ts'
import { deferred, figure, item, pill, TIME_CATEGORIES, text, toggle } from './item.ts'

const worst = (levels: unknown[]): string =>
  ['error', 'warn'].find((level) => levels.includes(level)) ?? ''

/** The coloured strip that splits the request's time. Time in no other category is the app's. */
function strip({ collectors, durationMs }: Profile): View {
  const busy = (collectors.time as { busyMs?: Record<string, number> } | undefined)?.busyMs
  const parts = Object.values(TIME_CATEGORIES).map((part): [string, number] => [
    part,
    busy?.[part] ?? 0,
  ])
  parts.unshift(['app', parts.reduce((left, [, ms]) => left - ms, durationMs)])
  // Scaled up, because `flex-grow` values that add up to less than 1 would not fill the strip.
  const drawn = parts.map(
    ([part, ms]) => ms > 0 && h('i', { class: part, style: { flexGrow: ms * 1000 } }),
  )
  return busy && h('div', { class: 'strip' }, drawn)
}

function items(profile: Profile): View {
  const draw = (entry: ProfileEntry): View => {
    const isPill = entry.name === 'request' && entry.value === profile.status
    return item(entry, { id: profile.id, panel: entry.name }, isPill && pill(profile))
  }
  const drawn = entriesOf(profile).map(draw)
  if (profile.pending) {
    const hasPill = profile.entries.some(({ name }) => name === 'request')
    const running = { name: 'request', label: 'Still running', value: profile.status }
    if (!hasPill) drawn.unshift(draw(running))
  }
  const source = state.summaries.find(({ id }) => id === profile.parentId)
  if (source && isRedirect(source, profile)) {
    const { id, level, method, url, status } = source
    const title = `Redirected from ${method} ${url}`
    const attributes = { class: `item ${level}`, title, onClick: () => toggle({ id }) }
    drawn.splice(1, 0, h('button', attributes, figure('redirect', 'from', method, status)))
  }
  const sent = subRequestsOf(profile, state.summaries)
  const first = sent.at(-1)
  if (first) {
    const attributes = {
      class: `item plain ${worst(sent.map(({ level }) => level))}`,
      title: sent
        .map(({ method, url }) => `${method} ${url}`)
        .reverse()
        .join('\n'),
      onClick: () => toggle({ id: first.id }),
    }
    drawn.push(h('button', attributes, figure('redirect', 'Sub-requests', sent.length)))
  }
  return drawn
}

function requestsButton(): View {
  const { summaries, owners, folded, pageId, callId, connection, selection } = state
  // Beside a call, the view's total does the counting.
  const made = callId ? [] : summaries.filter(({ id }) => owners[id] === pageId)
  const count = (kind?: string): number => made.filter(({ id }) => folded[id] === kind).length
  const foldedCount = (kind: string): View =>
    count(kind) > 0 &&
    h('small', { class: 'folded' }, count(kind), ` ${kind}${count(kind) > 1 ? 's' : ''} `)
  return h(
    'button',
    {
      class: `item requests ${worst(made.map(({ level }) => level))}`,
      title: 'All requests',
      'aria-expanded': !!selection,
      onClick: () =>
        update({ selection: selection ? undefined : { id: callId || pageId, list: true } }),
    },
    figure('request', 'Requests', count() > 0 && `+${count()} `),
    foldedCount('asset'),
    foldedCount('poll'),
    h('small', { class: 'connection', 'data-connection': connection }, text('', connection)),
  )
}

export function bar(
  { profile, problem }: Loaded,
  collapsed: boolean,
  onCollapse: () => void,
): View {
  const collapsedStatus =
    collapsed && profile
      ? worst([
          (state.hasRegression || deferred.failedSockets?.()[0]) && 'error',
          state.view?.worst?.level,
          ...entriesOf(profile).map(({ status }) => status),
        ])
      : ''
  const waiting =
    state.view && state.connection !== 'Offline' && !state.pageId && !state.callId && 'No calls yet'
  const label = `${collapsed ? 'Show' : 'Collapse'} the toolbar`
  return h(
    'div',
    { class: collapsed ? 'bar collapsed' : 'bar' },
    !collapsed && [
      profile && strip(profile),
      h(
        'div',
        { class: 'items' },
        profile ? items(profile) : text('item idle', problem ?? waiting),
      ),
      deferred.viewItems?.(),
      requestsButton(),
    ],
    h(
      'button',
      { class: `item ${collapsedStatus}`, 'aria-label': label, onClick: onCollapse },
      h(Icon, { name: collapsed ? 'lantern' : 'close' }),
    ),
  )
}
