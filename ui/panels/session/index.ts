import type { SessionData } from '../../../collectors/session/index.ts'
import {
  Button,
  Empty,
  Finding,
  html,
  KeyValue,
  Metrics,
  type PanelProps,
  plural,
  Section,
  Tree,
  useState,
  type View,
} from '../../kit/index.ts'
import { Changes } from './changes.ts'
import { Editor } from './editor.ts'
import type { Session } from './send-edit.ts'

export { default as css } from './session.css'

function headline({
  status,
  library,
  oversized,
  changes,
  changeCount,
}: Session): [string, string?] {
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
  if (!changes && library === 'Better Auth') return ['Better Auth keeps this session']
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
      Add the middleware of hono-sessions or @hono/session after <code>lantern()</code>. Better Auth's session shows once the app has loaded it. For another library, give <code>sessionCollector</code> an <code>adapter</code>.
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
        data.library !== 'Better Auth' && { label: 'Flash messages', value: data.flashCount },
      ]} />`
    }
    ${data.changeCount > 0 && html`<${Changes} session=${data} />`}
    ${data.flashCount > 0 && html`<${Section} title="Flash messages waiting"><${KeyValue} values=${data.flash} /><//>`}
    ${isActive && html`<${Section} title="Data after the request">${data.count > 0 ? html`<${Tree} value=${data.data} />` : html`<p class="none">The session is empty.</p>`}<//>`}
    ${readOnly && html`<p class="dim"><strong>Read-only.</strong> ${readOnly}</p>`}`
}
