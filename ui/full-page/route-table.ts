import { type RouteStats, routeStats } from '../../src/report/route-stats.ts'
import { state } from '../client/index.ts'
import {
  Badge,
  type Column,
  DurationBar,
  Empty,
  formatCount,
  html,
  plural,
  Section,
  Table,
  type View,
} from '../kit/index.ts'

export function RouteTable({ onPick }: { onPick: (route: string) => void }): View {
  const routes = routeStats(state.summaries)
  if (routes.length === 0)
    return html`<${Empty} icon="routes" title="No requests yet">Each route gets a row once it has been called.<//>`
  const slowest = Math.max(...routes.map(({ p95Ms }) => p95Ms))
  const figure = (
    label: string,
    name: Exclude<keyof RouteStats, 'route'>,
    draw: (value: number) => View,
  ): Column<RouteStats> => ({
    label,
    align: 'end',
    cell: (row) => draw(row[name]),
    sort: (row) => row[name],
  })
  const time = (ms: number): View => html`<${DurationBar} ms=${ms} max=${slowest} />`
  const countBadge =
    (status: string) =>
    (count: number): View =>
      count > 0
        ? html`<${Badge} status=${status}>${formatCount(count)}<//>`
        : html`<span class="dim">–</span>`
  const columns: Column<RouteStats>[] = [
    {
      label: 'Route',
      grow: true,
      sort: ({ route }) => route.slice(route.indexOf(' ')),
      cell: ({ route }) =>
        html`<button type="button" class="link route-link" onClick=${() => onPick(route)}>${route}</button>`,
    },
    { ...figure('Count', 'count', formatCount), optional: true },
    figure('Median', 'medianMs', time),
    figure('95th percentile', 'p95Ms', time),
    { ...figure('Median queries', 'queries', formatCount), optional: true },
    { ...figure('With N+1', 'nPlusOne', countBadge('warn')), optional: true },
    { ...figure('With errors', 'errors', countBadge('error')), optional: true },
  ]
  const total = routes.reduce((sum, { count }) => sum + count, 0)
  return html`<h2 class="unseen">Routes</h2><${Section} title="${plural(routes.length, 'route')}, from the latest ${plural(total, 'request')}">
    <${Table} label="Routes" rows=${routes} columns=${columns} sortBy="95th percentile" rowKey=${(row: RouteStats) => row.route} />
  <//>`
}
