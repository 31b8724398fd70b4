import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import { entriesOf, levelOf } from '../client/entries.ts'
import { type Place, state, update } from '../client/state.ts'
import type { Loaded } from '../client/watch-profile.ts'
import { html, type View } from '../kit/html.ts'
import { Icon } from '../kit/icon.ts'

// The bar uses no hooks, which keeps them out of the script that every page loads.

const PARTS: Record<string, string> = {
  Database: 'db',
  'Outgoing HTTP': 'http',
  Rendering: 'render',
}

/** The entry whose card is showing, and where. */
let hover: { name: string; left: number } | undefined

export function hideCard(): void {
  hover = undefined
  update()
}

function toggle(place: Place): void {
  const { id, panel, against } = state.place ?? {}
  const isShown = id === place.id && panel === place.panel && against === undefined
  state.place = isShown && state.place ? undefined : place
  hideCard()
}

function Card({ label, value, unit, details }: ProfileEntry): View {
  return html`<dl class="card" id="card" role="tooltip" style=${{ '--left': `${hover?.left}px` }}>
    ${Object.entries(details ?? { [label]: `${value} ${unit ?? ''}` }).map(
      ([name, text]) =>
        html`<dt class=${hover?.name === 'time' && PARTS[name]}>${name}</dt><dd>${`${text ?? '–'}`}</dd>`,
    )}
  </dl>`
}

function item(entry: ProfileEntry, profile: Profile): View {
  const { name, label, value, unit, icon, status, empty } = entry
  const isOpen = state.place?.id === profile.id && state.place.panel === name
  const hasCard = hover?.name === name
  const show = ({ currentTarget, pointerType, type }: PointerEvent): void => {
    const wrapper = currentTarget as Element
    if (pointerType === 'touch' || (type === 'focusin' && !wrapper.querySelector(':focus-visible')))
      return
    hover = { name, left: wrapper.getBoundingClientRect().left }
    update()
  }
  const level = levelOf(profile.status)
  const isPill = name === 'request' && value === profile.status
  return html`<div key=${name} onPointerEnter=${show} onFocusIn=${show} onPointerLeave=${hideCard} onFocusOut=${hideCard}>
    <button class="item ${status ?? ''} ${empty ? 'idle' : ''}" data-entry=${name} aria-expanded=${isOpen} aria-describedby=${hasCard ? 'card' : undefined}
      onClick=${() => toggle({ id: profile.id, panel: name })}>
      ${
        isPill
          ? html`<span class="badge ${level}"><${Icon} name=${profile.pending ? 'time' : ({ error: 'errors', info: 'redirect' }[level as string] ?? level)} />${value || '…'}</span> <b>${profile.method}</b> <span class="clip">${profile.route ?? profile.url}</span>`
          : html`<${Icon} name=${icon ?? name} /><span class="label">${label}</span> <b>${value}${unit && html` <small>${unit}</small>`}</b>`
      }
      ${(status === 'warn' || status === 'error') && html`<span class="unseen">, ${status}</span>`}
    </button>
    ${hasCard && Card(entry)}
  </div>`
}

function strip({ collectors, durationMs }: Profile): View {
  const busy = (collectors.time as { busyMs?: Record<string, number> } | undefined)?.busyMs
  const parts = Object.values(PARTS).map((part): [string, number] => [part, busy?.[part] ?? 0])
  const app = parts.reduce((left, [, ms]) => left - ms, durationMs)
  parts.unshift(['app', Math.max(app, 0)])
  // Scaled up, since shares that add up to less than 1 would not fill the strip.
  return (
    busy &&
    html`<div class="strip">${parts.map(([part, ms]) => ms > 0 && html`<i class=${part} style=${{ flexGrow: ms * 1000 }} />`)}</div>`
  )
}

interface BarProps extends Loaded {
  collapsed: boolean
  onCollapse: () => void
}

export function Bar({ profile, problem, collapsed, onCollapse }: BarProps): View {
  const { summaries, owners, pageId, connection, place, settings } = state
  const entries = profile ? entriesOf(profile) : []
  if (profile?.pending && settings.entries.some(({ name }) => name === 'request')) {
    const details = { Status: 'The response is still being sent' }
    entries.unshift({ name: 'request', label: 'Request', value: profile.status, details })
  }
  const worst = (levels: unknown[]): string =>
    ['error', 'warn'].find((level) => levels.includes(level)) ?? ''
  const fetches = summaries.filter(({ id }) => owners[id] === pageId)
  const source = summaries.find(({ id }) => id === profile?.parentId)
  const drawn = entries.map((entry) => item(entry, profile as Profile))
  if (source) {
    drawn.splice(
      1,
      0,
      html`<button class="item ${source.level}" key=" " data-redirect title="Redirected from ${source.method} ${source.url}" onClick=${() => toggle({ id: source.id })}>
      <${Icon} name="redirect" /><span class="label">from</span> <b>${source.method} <small>${source.status}</small></b>
    </button>`,
    )
  }
  return html`<div class="bar ${collapsed ? 'collapsed' : ''}">
    ${
      !collapsed &&
      html`${profile && strip(profile)}
      <div class="items">${drawn}${problem && html`<span class="item clip">${problem}</span>`}</div>
      <button class="item ${worst(fetches.map((it) => it.level))}" data-requests aria-expanded=${!!place}
        onClick=${() => update({ place: place ? undefined : { id: pageId, list: true } })}>
        <${Icon} name="request" /><span class="label">Requests</span> ${fetches.length > 0 && html`<b>+${fetches.length}</b>`}
        <span class="connection" data-connection=${connection} title=${connection}><small>${connection}</small></span>
      </button>`
    }
    <button class="item fold ${collapsed ? worst(entries.map((it) => it.status)) : ''}" key="fold" onClick=${onCollapse}
      aria-label="${collapsed ? 'Show' : 'Collapse'} the toolbar"><${Icon} name=${collapsed ? 'lantern' : 'close'} /></button>
  </div>`
}
