import type { ConfigData } from '../../../collectors/config/index.ts'
import type { Step } from '../../../src/authoring/scope.ts'
import {
  Badge,
  Empty,
  Finding,
  fieldsOf,
  html,
  KeyValue,
  Metrics,
  type PanelProps,
  Search,
  Segmented,
  splitOmitted,
  Table,
  Tree,
  useState,
  type View,
} from '../../kit/index.ts'
import { type Data, Modules, Sources } from './application.ts'

type Route = Data['routes'][number]

interface PartProps {
  data: Data
  query: string
  profile: PanelProps<ConfigData>['profile']
}

function Settings({ data: { config, merged }, query }: PartProps): View {
  if (config === null) {
    return html`<${Empty} icon="config" title="No configuration was given">
      Pass yours as <code>lantern({ config })</code> to search it here. Secrets are masked.<//>`
  }
  return html`<${Tree} value=${merged ? { given: config, merged } : config} query=${query} />`
}

function Routes({ data, query, profile }: PartProps): View {
  const [routes] = splitOmitted(data.routes)
  const chain: Step[] = Object(profile.collectors.request).chain ?? []
  const answered = chain.findLast(({ kind, ran }) => kind === 'handler' && ran)
  const isCurrent = ({ kind, path, method }: Route): boolean =>
    kind === 'handler' && path === answered?.path && method === answered.method
  const matches = ({ method, path, name }: Route): boolean =>
    `${method} ${path} ${name}`.toLowerCase().includes(query)
  return html`${!data.allRoutes && html`<${Finding} title="Only the routes that matched this request">The app's router is not one of Hono's own, so the others could not be listed.<//>`}
    <${Table} label="Routes" empty="No match" rows=${routes.filter(matches)} columns=${[
      { label: 'Method', sort: (row: Route) => row.method, cell: (row: Route) => row.method },
      {
        label: 'Path',
        grow: true,
        sort: (row: Route) => row.path,
        cell: (row: Route) =>
          html`<span class="row"><code>${row.path}</code>${isCurrent(row) && html`<${Badge} status="info">this request<//>`}</span>`,
      },
      { label: 'Name', cell: (row: Route) => row.name },
      {
        label: 'Kind',
        optional: true,
        cell: (row: Route) => html`<span class="dim">${row.kind}</span>`,
      },
    ]} />`
}

function Environment({ data, query }: PartProps): View {
  const found = Object.entries(data.environment).filter((pair) =>
    pair.join('=').toLowerCase().includes(query),
  )
  return html`<${KeyValue} values=${Object.fromEntries(found)} empty="No match" />
    <p class="dim">As it was at the first request.</p>`
}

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
  return html`<${Metrics} items=${[
    { label: 'Hono', value: versions.hono ?? 'unknown' },
    { label: 'Node', value: versions.node },
    { label: 'Lantern', value: versions.lantern },
    { label: 'NODE_ENV', value: environment.NODE_ENV ?? 'unset' },
    (application || built) && { label: 'Services built', value: built?.count ?? 0 },
  ]} />
    <div class="row config-tools">
      <${Segmented} label="Part of the configuration" options=${options} value=${part} onChange=${choose} />
      ${part !== 'Modules' && html`<${Search} value=${query} onInput=${setQuery} label="Search ${part.toLowerCase()}" />`}
    </div>
    <${PARTS[part]} data=${data} profile=${profile} query=${query.trim().toLowerCase()} />`
}

export const css =
  '.config-tools{justify-content:space-between}' +
  '[aria-label=Sources] .grow{width:33%;min-width:90px}'
