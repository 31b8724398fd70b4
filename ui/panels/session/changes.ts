import type { SessionChange } from '../../../collectors/session/changes.ts'
import { Badge, fieldsOf, html, Section, Table, Value, type View } from '../../kit/index.ts'
import type { Session } from './send-edit.ts'

const TONES = { added: 'ok', changed: 'info', removed: 'warn' }

export function Changes({ session }: { session: Session }): View {
  const side = (values: object | undefined, name: string): View => {
    const found = fieldsOf(values ?? {}).find(([it]) => it === name)
    return found ? html`<${Value} value=${found[1]} />` : html`<span class="dim">–</span>`
  }
  const verb = ({ area, kind }: SessionChange): string =>
    area === 'data' ? kind : kind === 'removed' ? 'flash read' : 'flash set'
  const columns = [
    { label: 'Name', cell: ({ name }: SessionChange) => html`<code>${name}</code>` },
    {
      label: 'Change',
      cell: (it: SessionChange) => html`<${Badge} status=${TONES[it.kind]}>${verb(it)}<//>`,
    },
    {
      label: 'Before',
      grow: true,
      optional: true,
      cell: ({ area, name }: SessionChange) => side(session.before?.[area], name),
    },
    { label: 'After', grow: true, cell: (it: SessionChange) => side(session[it.area], it.name) },
  ]
  return html`<${Section} title="Changed by this request" count=${session.changeCount}>
    <div class="session-changes"><${Table} label="Changes" rows=${session.changes} columns=${columns} /></div>
  <//>`
}
