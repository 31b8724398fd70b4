import { h } from 'preact'
import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import { levelOf, type Selection, state, update } from '../client/index.ts'
import type { View } from '../kit/html.ts'
import { Icon } from '../kit/icon.ts'

/** Maps a row of the time entry's hover card to its category in the time strip. */
export const TIME_CATEGORIES: Record<string, string> = {
  Database: 'db',
  Cache: 'cache',
  'Outgoing HTTP': 'http',
  Rendering: 'render',
}

/** Entries that only describe the app or the process, unless they are amber or red. */
const BACKGROUND = ['config', 'events', 'memory']

/** The entry whose card is showing, and where. */
let hover: { name: string; left: number } | undefined

interface DeferredParts {
  card?: (entry: ProfileEntry, left: number) => View
  viewItems?: () => View
  failedSockets?: () => unknown[]
}

/** The functions that draw what loads after the first paint. */
export const deferred: DeferredParts = {}

export function setDeferredParts(parts: DeferredParts): void {
  Object.assign(deferred, parts)
  update()
}

export function hideCard(): void {
  hover = undefined
  update()
}

/** Opens the drawer on a profile or panel, or closes it if that is already showing. */
export function toggle(selection: Selection): void {
  const { id, panel, against } = state.selection ?? {}
  state.selection =
    id === selection.id && panel === selection.panel && against === undefined
      ? undefined
      : selection
  hideCard()
}

export const text = (className: string, ...content: View[]): View =>
  h('span', { class: className }, ...content)

export function figure(icon: string, label: string, value: View, unit?: View): View {
  return [
    h(Icon, { name: icon }),
    text('label', label),
    ' ',
    h('b', null, value, unit && h('small', null, ' ', unit)),
  ]
}

export function pill({ status, pending, method, operation, route, url }: Profile): View {
  const level = levelOf(status)
  return [
    text(
      `badge ${level}`,
      h(Icon, { name: pending ? 'time' : level === 'info' ? 'redirect' : level }),
      status,
    ),
    h('b', null, ' ', method, ' '),
    text('clip', operation ?? route ?? url),
  ]
}

/** One entry in the bar, with its hover card. A click opens `target`. `face` replaces its figure. */
export function item(entry: ProfileEntry, target: Selection, face?: View): View {
  const { card } = deferred
  const { name, label, value, unit, icon, status, empty } = entry
  const shown = card && hover?.name === name ? hover : undefined
  const isProblem = status === 'warn' || status === 'error'
  const isMinor = !face && !isProblem && (empty || value === 0 || BACKGROUND.includes(name))
  // The status pill stands for the whole request, so it opens the overview.
  const opens = face && name === 'request' ? { id: target.id } : target
  function show(event: Event): void {
    const wrapper = event.currentTarget as Element
    // A tap opens the panel, which a card would only cover.
    if (
      (event as PointerEvent).pointerType === 'mouse' ||
      wrapper.matches(':has(:focus-visible)')
    ) {
      hover = { name, left: wrapper.getBoundingClientRect().left }
      update()
    }
  }
  const button = h(
    'button',
    {
      class: `item ${empty ? 'idle' : (status ?? '')} ${icon ? '' : 'plain'} ${isMinor ? 'minor' : ''}`,
      'data-entry': name,
      'aria-expanded': state.selection?.id === opens.id && state.selection?.panel === opens.panel,
      'aria-describedby': shown && 'card',
      onClick: () => toggle(opens),
    },
    face || figure(icon ?? name, label, value, unit),
    isProblem && text('unseen', ', ', status),
  )
  return h(
    'div',
    {
      key: name,
      onPointerEnter: show,
      onFocusIn: show,
      onPointerLeave: hideCard,
      onFocusOut: hideCard,
    },
    button,
    shown && card?.(entry, shown.left),
  )
}
