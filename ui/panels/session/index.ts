import type { SessionChange } from '../../../collectors/session/changes.ts'
import type { SessionData } from '../../../collectors/session/index.ts'
import {
  Badge,
  Button,
  Empty,
  Finding,
  fieldsOf,
  html,
  KeyValue,
  Metrics,
  type PanelProps,
  plural,
  Section,
  Table,
  Tree,
  useState,
  Value,
  type View,
} from '../../kit/index.ts'
import { Editor } from './editor.ts'
import type { Session } from './send-edit.ts'

export const css = `
.session-fields>li+li{border-top:1px solid var(--border)}
.session-fields ul{margin-left:15px;border-left:1px solid var(--border)}
.session-field{display:flex;align-items:center;gap:2px;padding:2px 4px 2px 8px}
.session-field:hover{background:var(--surface)}
.session-field>:first-child{display:flex;flex:1;align-items:center;min-width:0;min-height:28px;text-align:left}
.session-field>div{padding-left:16px}
.session-field .twist>.icon{margin-right:4px}
.session-field>*>.dim{flex:none;max-width:50%;margin-right:12px;overflow-wrap:anywhere}
li>.session-form{padding:4px 12px 10px 24px}
.session-changes .grow{width:50%}
.session-form{gap:6px}
.session-problem{color:var(--error)}`

const TONES = { added: 'ok', changed: 'info', removed: 'warn' }

function Changes({ session }: { session: Session }): View {
  const side = (values: object | undefined, name: string): View => {
    const found = fieldsOf(values ?? {}).find(([it]) => it === name)
    return found ? html`<${Value} value=${found[1]} />` : html`<span class="dim">–</span>`
  }
  const verb = ({ area, kind }: SessionChange): string =>
    area === 'data' ? kind : kind === 'removed' ? 'flash read' : 'flash set'
  return html`<${Section} title="Changed by this request" count=${session.changeCount}>
    <div class="session-changes"><${Table} label="Changes" rows=${session.changes} columns=${[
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
    ]} /></div>
  <//>`
}

function headline({ status, oversized, changes, changeCount }: Session): [string, string?] {
  if (oversized) {
    return [
      `The cookie "${oversized}" is over 4 KB, so the browser will drop it`,
      'Keep less in the session, or use a server store.',
    ]
  }
  if (status === 'destroyed') return ['This request ended the session']
  if (status === 'unloaded') {
    return [
      'This request did not load the session',
      'Its data shows once the app calls get() or update().',
    ]
  }
  if (!changes) return ['The session was opened inside a handler, so its changes are not known']
  return [
    `This request changed ${changeCount ? plural(changeCount, 'value') : 'nothing'} in the session`,
  ]
}

export default function SessionPanel({
  data,
  profile,
  action,
  imported,
}: PanelProps<SessionData>): View {
  const [editing, setEditing] = useState<string>()
  if (data.status === 'none') {
    return html`<${Empty} icon="session" title="This request had no session">
      Add the middleware of hono-sessions or @hono/session after <code>lantern()</code>. For another library, give <code>sessionCollector</code> an <code>adapter</code>.
    <//>`
  }
  if (editing === profile.id) {
    return html`<${Editor} action=${action} onClose=${() => setEditing(undefined)} />`
  }
  const [title, advice] = headline(data)
  const readOnly = imported
    ? 'This profile is from a file.'
    : typeof data.editor === 'string' && data.editor
  const edit =
    !readOnly &&
    html`<${Button} icon="edit" onClick=${() => setEditing(profile.id)}>Edit session<//>`
  const isActive = data.status === 'active'
  return html`
    <${Finding} status=${data.oversized ? 'warn' : 'info'} title=${title} actions=${edit}>${advice}<//>
    ${
      isActive &&
      html`<${Metrics} items=${[
        { label: 'Values', value: data.count, hint: data.library },
        { label: 'Flash messages', value: data.flashCount },
      ]} />`
    }
    ${data.changeCount > 0 && html`<${Changes} session=${data} />`}
    ${data.flashCount > 0 && html`<${Section} title="Flash messages waiting"><${KeyValue} values=${data.flash} /><//>`}
    ${isActive && html`<${Section} title="Data after the request">${data.count > 0 ? html`<${Tree} value=${data.data} />` : html`<p class="none">The session is empty.</p>`}<//>`}
    ${readOnly && html`<p class="dim"><strong>Read-only.</strong> ${readOnly}</p>`}`
}
