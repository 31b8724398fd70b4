import type { Profile, ProfileEntry } from '../../src/profiler/profile.ts'
import { entriesOf, state } from '../client/index.ts'
import { navigate, OVERVIEW } from '../client/selection.ts'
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

/** A built-in tab is titled by its subject ("Database"), not by its label in the bar ("Queries"). */
const TITLES = new Map([
  ['db', 'Database'],
  ['http', 'HTTP calls'],
  ['ai', 'AI'],
  ['cpu', 'CPU'],
])

const OVERVIEW_TAB: ProfileEntry = { name: OVERVIEW, label: 'Overview', value: '', icon: 'lantern' }

const titleOf = (name: string): string =>
  TITLES.get(name) ?? name.charAt(0).toUpperCase() + name.slice(1)

/**
 * A tab for each collector that ran, in the same order for every profile. One that has nothing to
 * show is marked `empty`.
 */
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
  return [...tabs, ...shown.values()].filter(({ name }) => name !== OVERVIEW)
}

function badgeOf({ name, value, unit, status, empty }: ProfileEntry): View {
  const isProblem = status === 'warn' || status === 'error'
  if (empty || name === OVERVIEW || (name === 'request' && !isProblem)) return null
  const figure =
    typeof value === 'number'
      ? formatCount(value)
      : typeof value === 'string'
        ? value
        : preview(value)
  const text = unit && unit.length <= 3 ? `${figure} ${unit}` : figure
  if (isProblem) return html`<${Badge} status=${status}>${text.length > 8 ? '!' : text}<//>`
  if (text.length > 8) return null
  return Number.isInteger(value) && text === figure
    ? html`<${Badge}>${text}<//>`
    : html`<small>${text}</small>`
}

interface TabProps {
  tab: ProfileEntry
  selected: boolean
  /** Whether the Tab key stops here. The arrow keys reach the other tabs. */
  focusable: boolean
}

function Tab({ tab, selected, focusable }: TabProps): View {
  return html`<button type="button" role="tab" data-tab=${tab.name} class=${tab.empty ? 'idle' : ''} title=${tab.empty && `${tab.label}: nothing to show`}
    aria-selected=${selected} tabindex=${focusable ? 0 : -1} onClick=${() => navigate({ panel: tab.name })}>
    <${Icon} name=${tab.icon ?? tab.name} /><span class="clip">${tab.label}</span> ${badgeOf(tab)}
  </button>`
}

/** `current` is missing while the comparison is shown. */
export function Tabs({ tabs, current }: { tabs: ProfileEntry[]; current?: string }): View {
  const list = useRef<HTMLElement>(null)
  useLayoutEffect(() => {
    list.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
  }, [current])
  const tabStop = current ?? OVERVIEW
  return html`<div class="panel-tabs" role="tablist" aria-label="Panels" ref=${list} onKeyDown=${moveByArrows}>
    ${[OVERVIEW_TAB, ...tabs].map((tab) => html`<${Tab} key=${tab.name} tab=${tab} selected=${tab.name === current} focusable=${tab.name === tabStop} />`)}
  </div>`
}
