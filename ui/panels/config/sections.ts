import type { ConfigData } from '../../../collectors/config/index.ts'
import type { Step } from '../../../src/authoring/scope.ts'
import {
  Badge,
  Empty,
  Finding,
  html,
  KeyValue,
  type PanelProps,
  splitOmitted,
  Table,
  Tree,
  type View,
} from '../../kit/index.ts'
import type { Data } from './application.ts'

type Route = Data['routes'][number]

interface PartProps {
  data: Data
  query: string
  profile: PanelProps<ConfigData>['profile']
}

export function Settings({ data: { config, merged }, query }: PartProps): View {
  if (config === null) {
    return html`<${Empty} icon="config" title="No configuration was given">
      Pass yours as <code>lantern({ config })</code> to search it here. Secrets are masked.<//>`
  }
  return html`<${Tree} value=${merged ? { given: config, merged } : config} query=${query} />`
}

export function Routes({ data, query, profile }: PartProps): View {
  const [routes] = splitOmitted(data.routes)
  const chain: Step[] = Object(profile.collectors.request).chain ?? []
  const answered = chain.findLast(({ kind, ran }) => kind === 'handler' && ran)
  const isCurrent = ({ kind, path, method }: Route): boolean =>
    kind === 'handler' && path === answered?.path && method === answered.method
  const matches = ({ method, path, name }: Route): boolean =>
    `${method} ${path} ${name}`.toLowerCase().includes(query)
  const columns = [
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
  ]
  return html`${!data.allRoutes && html`<${Finding} title="Only the routes that matched this request">The app's router is not one of Hono's own, so the others could not be listed.<//>`}
    <${Table} label="Routes" empty="No match" rows=${routes.filter(matches)} columns=${columns} />`
}

export function Environment({ data, query }: PartProps): View {
  const found = Object.entries(data.environment).filter((pair) =>
    pair.join('=').toLowerCase().includes(query),
  )
  return html`<${KeyValue} values=${Object.fromEntries(found)} empty="No match" />
    <p class="dim">As it was at the first request.</p>`
}
