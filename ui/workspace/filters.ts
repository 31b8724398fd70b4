import type { ProfileSummary } from '../../src/profiler/profile.ts'
import type { Filter } from '../../src/report/request-filter.ts'
import { html, type View } from '../kit/index.ts'

interface FiltersProps {
  filter: Filter
  summaries: readonly ProfileSummary[]
  onChange: (filter: Filter) => void
}

interface SelectProps {
  label: string
  value: string | undefined
  options: { value: string; text: string }[]
  onChange: (value: string) => void
}

const STATUSES = [...'12345'].map((value) => ({ value, text: `${value}xx` }))
const DURATIONS = ['50', '200', '500', '1000'].map((value) => ({ value, text: `≥ ${value} ms` }))

function Select({ label, value = '', options, onChange }: SelectProps): View {
  const change = (event: Event): void => onChange((event.target as HTMLSelectElement).value)
  return html`<select aria-label=${label} value=${value} onChange=${change}>
    <option value="">${label}</option>
    ${options.map((option) => html`<option value=${option.value}>${option.text}</option>`)}
  </select>`
}

export function Filters({ filter, summaries, onChange }: FiltersProps): View {
  const bind = (name: keyof Filter) => ({
    value: filter[name],
    onChange: (value: string) => onChange({ ...filter, [name]: value }),
  })
  const toggle = (name: keyof Filter, label: string): View =>
    html`<button type="button" class="button" aria-pressed=${!!filter[name]}
      onClick=${() => onChange({ ...filter, [name]: !filter[name] })}><span class="clip">${label}</span></button>`
  const seen = new Set([filter.method || 'GET', ...summaries.map(({ method }) => method)])
  const methods = [...seen].sort().map((value) => ({ value, text: value }))
  return html`<div class="list-filters">
    <${Select} label="Method" options=${methods} ...${bind('method')} />
    <${Select} label="Status" options=${STATUSES} ...${bind('status')} />
    <${Select} label="Slow" options=${DURATIONS} ...${bind('slow')} />
    ${toggle('nPlusOne', 'N+1')}${toggle('errors', 'Errors')}${toggle('pinned', 'Pinned')}
    ${filter.route && toggle('route', `${filter.route} ✕`)}
  </div>`
}
