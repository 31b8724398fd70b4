import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import { entriesOf, state } from '../client/index.ts'
import {
  Badge,
  formatCount,
  html,
  Icon,
  preview,
  useLayoutEffect,
  useRef,
  type View,
} from '../kit/index.ts'
import { moveByArrows } from './arrow-keys.ts'
import { go } from './place.ts'

/** Tabs are named for their subject, and not for the figure that the bar shows of it. */
const TITLES = new Map([
  ['db', 'Database'],
  ['http', 'HTTP calls'],
  ['cpu', 'CPU'],
])

const titleOf = (name: string): string =>
  TITLES.get(name) ?? name.charAt(0).toUpperCase() + name.slice(1)

/** The profile's entries, and then an empty one for each collector that ran with nothing to show. */
export function tabsOf(profile: Profile): ProfileEntry[] {
  const shown = new Map(entriesOf(profile).map((entry) => [entry.name, entry]))
  const tabs = state.settings.entries.flatMap(({ name, builtin }): ProfileEntry[] => {
    const entry = shown.get(name)
    shown.delete(name)
    const label = titleOf(name)
    if (entry) return [builtin ? { ...entry, label } : entry]
    if (!Object.hasOwn(profile.collectors, name)) return []
    return [{ name, label, value: '', empty: true, ...(builtin && { panel: { builtin: name } }) }]
  })
  return [...tabs, ...shown.values()].sort((a, b) => Number(!!a.empty) - Number(!!b.empty))
}

function badgeOf({ name, value, unit, status, empty }: ProfileEntry): View {
  const isTrouble = status === 'warn' || status === 'error'
  if (empty || (name === 'request' && !isTrouble)) return null
  const figure =
    typeof value === 'number'
      ? formatCount(value)
      : typeof value === 'string'
        ? value
        : preview(value)
  const text = unit && unit.length <= 3 ? `${figure} ${unit}` : figure
  if (isTrouble) return html`<${Badge} status=${status}>${text.length > 8 ? '!' : text}<//>`
  if (text.length > 8) return null
  return Number.isInteger(value) && text === figure
    ? html`<${Badge}>${text}<//>`
    : html`<small>${text}</small>`
}

/** `current` is missing while the comparison is shown. */
export function Tabs({ tabs, current }: { tabs: ProfileEntry[]; current?: string }): View {
  const list = useRef<HTMLElement>(null)
  useLayoutEffect(() => {
    list.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
  }, [current])
  return html`<div class="panel-tabs" role="tablist" aria-label="Panels" ref=${list} onKeyDown=${moveByArrows}>
    ${tabs.map(
      (
        tab,
        index,
      ) => html`<button type="button" role="tab" key=${tab.name} data-tab=${tab.name} class=${tab.empty ? 'idle' : ''}
        aria-selected=${tab.name === current} tabindex=${(current ? tab.name === current : index === 0) ? 0 : -1} onClick=${() => go({ panel: tab.name })}>
        <${Icon} name=${tab.icon ?? tab.name} /><span class="clip">${tab.label}</span> ${badgeOf(tab)}
      </button>`,
    )}
  </div>`
}
