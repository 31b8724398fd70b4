import type { DbData, Dialect, Explanation } from '../../../collectors/db/data.ts'
import {
  Button,
  Code,
  Copy,
  formatMs,
  html,
  KeyValue,
  messageOf,
  type PanelProps,
  plural,
  Segmented,
  Source,
  useEffect,
  useState,
  Value,
  type View,
} from '../../kit/index.ts'
import { Plan } from './plan.ts'
import type { Row } from './rows.ts'

/**
 * Only SQL between these lengths is formatted: shorter reads well as it is, longer would block the
 * page.
 */
const FORMAT_FROM = 70
const FORMAT_UP_TO = 20_000

const FORMS = [
  { value: 'runnable', label: 'With values' },
  { value: 'sql', label: 'As sent' },
]

function useFormatted(sql: string, dialect: Dialect): string {
  const [done, setDone] = useState<[from: string, to: string]>()
  useEffect(() => {
    if (sql.length <= FORMAT_FROM || sql.length > FORMAT_UP_TO) return
    import('./formatter.ts')
      .then(({ formatSql }) => setDone([sql, formatSql(sql, dialect)]))
      // What the formatter cannot parse is shown as it was written.
      .catch(() => {})
  }, [sql, dialect])
  return done?.[0] === sql ? done[1] : sql
}

interface DetailProps {
  row: Row
  data: DbData
  /** Absent for an imported profile, which the server does not have. */
  action: PanelProps<DbData>['action'] | undefined
}

export function Detail({ row, data, action }: DetailProps): View {
  const [form, setForm] = useState<'runnable' | 'sql'>('runnable')
  const [explanation, setExplanation] = useState<Explanation | 'asking'>()
  const connection = data.connections[row.connection]
  const transaction = data.transactions[row.transaction ?? -1]
  const text = useFormatted(row[form], connection?.dialect ?? 'sqlite')
  const hasPlan = action && connection?.explain && !/transaction|other/.test(row.type)
  const hasValues = Object.keys(row.params ?? {}).length > 0

  const explain = (): void => {
    setExplanation('asking')
    action?.<Explanation>('explain', { id: row.id }).then(setExplanation, (error) =>
      setExplanation({ refused: messageOf(error) }),
    )
  }

  const time = row.pending
    ? 'Not finished: it still runs, or its rows were never read to the end'
    : formatMs(row.durationMs) +
      (row.batched ? ', as its share of a batch' : row.streamed ? ', with the time to read it' : '')
  const facts = [
    row.error !== null && ['Error', row.error],
    hasValues && ['Parameters', html`<${Value} value=${row.params} depth=${1} />`],
    row.site && ['From', html`<${Source} site=${row.site} full />`],
    ...(row.callers ?? []).map((site, at) => [
      at === 0 ? 'Called from' : `${at + 1} calls up`,
      html`<${Source} site=${site} full />`,
    ]),
    ['Time', `${time}, from ${formatMs(row.startMs)} into the request`],
    !!row.waitMs && ['Waited', `${formatMs(row.waitMs)} for a connection`],
    ['Connection', `${connection?.name}, through ${connection?.driver}`],
    transaction && [
      'Transaction',
      `${plural(transaction.count, 'statement')}, ${transaction.outcome}`,
    ],
  ]
  return html`
    <div class="row">
      <${Copy} text=${row.runnable}>Copy SQL<//>
      ${hasPlan && html`<${Button} icon="search" aria-busy=${explanation === 'asking'} onClick=${explain}>${explanation === 'asking' ? 'Explaining…' : 'Explain'}<//>`}
      ${row.sql !== row.runnable && html`<${Segmented} label="Form" options=${FORMS} value=${form} onChange=${setForm} />`}
    </div>
    ${typeof explanation === 'object' && html`<${Plan} explanation=${explanation} />`}
    <${Code} code=${text} language="sql" copy=${false} />
    ${row.masked && html`<p class="dim">A secret is masked. Put its value back before you run this.</p>`}
    ${row.incomplete && html`<p class="dim">This may not give the same rows: it was cut, or a value is missing, too large, or has no exact form as text.</p>`}
    <${KeyValue} rows=${facts} />`
}
