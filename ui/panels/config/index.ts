import type { ConfigData } from '../../../collectors/config/index.ts'
import {
  fieldsOf,
  html,
  Metrics,
  type PanelProps,
  Search,
  Segmented,
  useState,
  type View,
} from '../../kit/index.ts'
import { Modules, Sources } from './application.ts'
import { Environment, Routes, Settings } from './sections.ts'

export { default as css } from './config.css'

const PARTS = { Settings, Sources, Modules, Routes, Environment }

export default function ConfigPanel({ data, profile }: PanelProps<ConfigData>): View {
  const { versions, environment, application, built, config, routes } = data
  const [chosen, choose] = useState<keyof typeof PARTS>(config === null ? 'Routes' : 'Settings')
  const [query, setQuery] = useState('')
  const options = [
    { label: 'Settings' },
    application && { label: 'Sources' },
    (application || built) && { label: 'Modules', count: application?.modules.length },
    { label: 'Routes', count: routes.length },
    { label: 'Environment', count: fieldsOf(environment).length },
  ].flatMap((option) => (option ? [{ ...option, value: option.label }] : []))
  // Another request may have no such part.
  const part = options.some(({ value }) => value === chosen) ? chosen : 'Settings'
  const metrics = [
    { label: 'Hono', value: versions.hono ?? 'unknown' },
    versions.runtime
      ? { label: versions.runtime.name, value: versions.runtime.version ?? '–' }
      : { label: 'Node', value: versions.node },
    { label: 'Lantern', value: versions.lantern },
    { label: 'NODE_ENV', value: environment.NODE_ENV ?? 'unset' },
    (application || built) && { label: 'Services built', value: built?.count ?? 0 },
  ]
  return html`<${Metrics} items=${metrics} />
    <div class="row config-tools">
      <${Segmented} label="Part of the configuration" options=${options} value=${part} onChange=${choose} />
      ${part !== 'Modules' && html`<${Search} value=${query} onInput=${setQuery} label="Search ${part.toLowerCase()}" />`}
    </div>
    <${PARTS[part]} data=${data} profile=${profile} query=${query.trim().toLowerCase()} />`
}
