import type { ConfigData } from '../../../collectors/config/index.ts'
import {
  Badge,
  formatMs,
  html,
  KeyValue,
  MASK,
  type PanelProps,
  plural,
  Section,
  splitOmitted,
  Table,
  Value,
  type View,
} from '../../kit/index.ts'

export type Data = PanelProps<ConfigData>['data']
type Source = NonNullable<Data['application']>['sources'][number]
type Built = NonNullable<Data['built']>['services'][number]

/** The value at a path. Everything under a masked key counts as masked. */
const valueAt = (config: unknown, path: string[]): unknown =>
  path.reduce((holder, key) => (holder === MASK ? MASK : Object(holder)[key]), config)

export function Sources({ data, query }: { data: Data; query: string }): View {
  const [sources, omitted] = splitOmitted(data.application?.sources ?? [])
  const valueOfRow = ({ path }: Source): unknown =>
    valueAt(data.merged ?? data.config, path) ?? null
  const textOf = (row: Source): string =>
    `${row.path.join('.')} ${row.source} ${JSON.stringify(valueOfRow(row))}`.toLowerCase()
  const columns = [
    { label: 'Key', grow: true, cell: (row: Source) => html`<code>${row.path.join('.')}</code>` },
    {
      label: 'Value',
      grow: true,
      cell: (row: Source) => html`<${Value} value=${valueOfRow(row)} />`,
    },
    {
      label: 'Set by',
      grow: true,
      sort: (row: Source) => row.source,
      cell: ({ source, overrides }: Source) =>
        html`${source}${overrides.length > 0 && html`<div class="dim">over ${overrides.join(', ')}</div>`}`,
    },
  ]
  return html`<${Table} label="Sources" empty="No match" rows=${sources.filter((row) => textOf(row).includes(query))} columns=${columns} />
  ${omitted > 0 && html`<p class="dim">${plural(omitted, 'more value')} not listed.</p>`}`
}

const BUILT_COLUMNS = [
  {
    label: 'Service',
    grow: true,
    cell: ({ service, shared, failed }: Built) =>
      html`<span class="row"><code>${service}</code>${!shared && html`<${Badge}>not shared<//>`}${failed && html`<${Badge} status="error">failed<//>`}</span>`,
  },
  { label: 'In', optional: true, cell: (row: Built) => row.container },
  { label: 'Needed by', cell: (row: Built) => row.neededBy },
  {
    label: 'Time',
    align: 'end',
    sort: (row: Built) => row.durationMs,
    cell: (row: Built) => formatMs(row.durationMs),
  },
]

export function Modules({ data: { application, built } }: { data: Data }): View {
  const badges = (names: string[]): View =>
    html`<span class="row">${names.map((name) => html`<${Badge}>${name}<//>`)}</span>`
  return html`${
    application &&
    html`<${KeyValue} rows=${[
      ['Modules, in order', badges(application.modules)],
      application.files.length > 0 && ['Then these files', badges(application.files)],
    ]} />`
  }
    <${Section} title="Built by this request" count=${built?.count ?? 0}>
      <${Table} label="Services built" rows=${built?.services ?? []} status=${(row: Built) => row.failed && 'error'}
        empty="Nothing. A shared service is built once, by the first request that needs it."
        columns=${BUILT_COLUMNS} />
    <//>`
}
