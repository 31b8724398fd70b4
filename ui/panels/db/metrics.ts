import type { DbData } from '../../../collectors/db/data.ts'
import { formatMs, html, Metrics, ms, plural, type View } from '../../kit/index.ts'

const TYPES = ['select', 'insert', 'update', 'delete', 'transaction', 'other'] as const

export const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1)

/** The count and time of each type of statement that the request ran. */
export const totalsByType = (data: DbData) =>
  TYPES.flatMap((name) => (data.types[name] ? { name, ...data.types[name] } : []))

export function DbMetrics({ data }: { data: DbData }): View {
  const items = [
    {
      label: 'Queries',
      value: data.count,
      hint: plural(data.shapes.length + data.omittedShapes, 'shape'),
    },
    {
      label: 'Query time',
      ...ms(data.durationMs),
      hint: data.connections.length === 1 && data.connections[0]?.name,
    },
    data.waitMs > 0 && { label: 'Waited', ...ms(data.waitMs), hint: 'for a connection' },
    data.failed > 0 && { label: 'Failed', value: data.failed, status: 'error' },
    ...totalsByType(data)
      .filter(({ name }) => name !== 'transaction')
      .map((it) => ({ label: capital(it.name), value: it.count, hint: formatMs(it.durationMs) })),
  ]
  return html`<${Metrics} items=${items} />`
}
