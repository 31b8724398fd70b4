import type { Profile, ProfileSummary } from '../../src/profiler/profile.ts'
import { html, type View } from '../kit/index.ts'

export interface Filter {
  text?: string
  method?: string
  /** The first digit. */
  status?: string
  /** The least time, in milliseconds. */
  slow?: string
  nPlusOne?: boolean
  errors?: boolean
  pinned?: boolean
  /** A row of the table by route. */
  route?: string
}

export const routeOf = ({ method, route, url, kind }: ProfileSummary | Profile): string =>
  `${method} ${route ?? (kind === 'http' ? '(no route)' : url)}`

export const hasErrors = ({ facts, status }: ProfileSummary): boolean =>
  status >= 500 || Number(facts.errors) > 0

export function passes(summary: ProfileSummary, filter: Filter): boolean {
  const { id, method, url, route, status, durationMs, facts, pinned } = summary
  const haystack = `${method} ${url} ${route ?? ''} ${status}`.toLowerCase()
  const words = filter.text?.split(/\s+/) ?? []
  return (
    words.every((word) => word === id || haystack.includes(word.toLowerCase())) &&
    (!filter.method || method === filter.method) &&
    (!filter.status || `${status}`[0] === filter.status) &&
    durationMs >= Number(filter.slow ?? 0) &&
    (!filter.nPlusOne || Number(facts.nPlusOne) > 0) &&
    (!filter.errors || hasErrors(summary)) &&
    (!filter.pinned || pinned) &&
    (!filter.route || routeOf(summary) === filter.route)
  )
}

interface FiltersProps {
  filter: Filter
  summaries: readonly ProfileSummary[]
  onChange: (filter: Filter) => void
}

export function Filters({ filter, summaries, onChange }: FiltersProps): View {
  const choice = (name: 'method' | 'status' | 'slow', label: string, options: string[][]): View =>
    html`<select aria-label=${label} value=${filter[name] ?? ''}
      onChange=${(event: Event) => onChange({ ...filter, [name]: (event.target as HTMLSelectElement).value })}>
      <option value="">${label}</option>
      ${options.map(([value, text = value]) => html`<option value=${value}>${text}</option>`)}
    </select>`
  const flag = (name: keyof Filter, label: string): View =>
    html`<button type="button" class="button" aria-pressed=${!!filter[name]} onClick=${() => onChange({ ...filter, [name]: !filter[name] })}><span class="clip">${label}</span></button>`
  const methods = new Set([filter.method || 'GET', ...summaries.map(({ method }) => method)])
  return html`<div class="list-filters">
    ${choice(
      'method',
      'Method',
      [...methods].sort().map((method) => [method]),
    )}
    ${choice(
      'status',
      'Status',
      [...'2345'].map((digit) => [digit, `${digit}xx`]),
    )}
    ${choice(
      'slow',
      'Slow',
      ['50', '200', '500', '1000'].map((ms) => [ms, `≥ ${ms} ms`]),
    )}
    ${flag('nPlusOne', 'N+1')}${flag('errors', 'Errors')}${flag('pinned', 'Pinned')}
    ${filter.route && flag('route', `${filter.route} ✕`)}
  </div>`
}
