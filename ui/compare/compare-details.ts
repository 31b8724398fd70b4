import type { CountChange, ResponseChanges } from '../../src/report/comparison.ts'
import {
  Badge,
  Code,
  type Column,
  formatCount,
  html,
  Section,
  Table,
  useShowMore,
  type View,
} from '../kit/index.ts'

function changeOf({ before, after }: CountChange): View {
  if (before === after) return html`<${Badge}>same<//>`
  const count = formatCount(Math.abs(after - before))
  const words = !before
    ? 'appeared'
    : !after
      ? 'vanished'
      : `${count} ${after > before ? 'more' : 'fewer'}`
  return html`<${Badge} status=${after > before ? 'warn' : 'ok'}>${words}<//>`
}

interface CountsProps {
  title: string
  changes: CountChange[] | undefined
  language?: string
}

export function Counts({ title, changes, language }: CountsProps): View {
  if (!changes?.length) return null
  const columns: Column<CountChange>[] = [
    { label: 'Change', cell: changeOf },
    {
      label: language ? 'Statement' : 'Operation',
      grow: true,
      cell: ({ name }) => html`<${Code} inline code=${name} language=${language} />`,
    },
    {
      label: 'Before',
      align: 'end',
      cell: (it) => formatCount(it.before),
      sort: (it) => it.before,
    },
    { label: 'After', align: 'end', cell: (it) => formatCount(it.after), sort: (it) => it.after },
  ]
  return html`<${Section} title=${title}><${Table} label=${title} rows=${changes} columns=${columns} /><//>`
}

type Field = ResponseChanges['fields'][number]

const side = (label: string, name: 'before' | 'after'): Column<Field> => ({
  label,
  cell: (field) =>
    html`<span class="value ${field[name] === undefined ? 'dim' : ''}">${field[name] ?? 'absent'}</span>`,
})

const FIELD_COLUMNS: Column<Field>[] = [
  { label: 'Field', cell: ({ name }) => name },
  side('Before', 'before'),
  side('After', 'after'),
]

export function ResponseDiff({
  changes: { fields, body, partial },
}: {
  changes: ResponseChanges
}): View {
  const [lines, more] = useShowMore(body ?? [])
  const note = !body
    ? 'A body is binary or compressed, so the two were not compared.'
    : partial
      ? `Only the start of the body was recorded${body.length > 0 ? '' : ', and that is the same'}.`
      : body.length === 0 && 'The body is the same.'
  return html`<${Section} title="Response">
    ${fields.length > 0 && html`<${Table} label="Status and headers" rows=${fields} columns=${FIELD_COLUMNS} />`}
    ${(note || fields.length === 0) && html`<p class="none">${fields.length === 0 && 'The status and headers are the same. '}${note}</p>`}
    ${
      lines.length > 0 &&
      html`<div class="box diff">
        ${lines.map(({ sign, text }) => html`<div class=${{ '-': 'error', '+': 'ok' }[sign as string]}>${sign} ${text}</div>`)}${more}
      </div>`
    }
  <//>`
}
