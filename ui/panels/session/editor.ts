import {
  Button,
  Finding,
  html,
  messageOf,
  Section,
  useEffect,
  useRef,
  useState,
  type View,
} from '../../kit/index.ts'
import { Fields, type Send } from './fields.ts'
import { type Action, type Session, sendEdit } from './send-edit.ts'
import { ValueForm } from './value-form.ts'

/** It starts by loading this browser's session: the profile's may be old, or someone else's. */
export function Editor({ action, onClose }: { action: Action; onClose: () => void }): View {
  const [session, setSession] = useState<Session>()
  const [outcome, setOutcome] = useState({ said: 'Loading…', problem: '' })
  const [asking, setAsking] = useState<'add' | 'clear'>()
  const busy = useRef(false)
  const status = useRef<HTMLElement>(null)

  const send: Send = async (edit) => {
    // A second click on Delete would otherwise remove the item that moved into its place.
    if (busy.current) return false
    busy.current = true
    try {
      setSession(await sendEdit(action, edit))
      const change =
        'path' in edit && `${edit.op === 'delete' ? 'Deleted' : 'Saved'} ${edit.path.join('.')}`
      setOutcome({ said: change || (edit.op === 'clear' ? 'Cleared' : ''), problem: '' })
      setAsking(undefined)
      // The control that had the focus may be gone.
      status.current?.focus({ preventScroll: true })
      return true
    } catch (error) {
      setOutcome({ said: '', problem: messageOf(error) })
      return false
    } finally {
      busy.current = false
    }
  }
  useEffect(() => void send({ op: 'read' }), [])

  const isEmpty = session && session.count + session.flashCount === 0
  const cancel = (): void => setAsking(undefined)
  const actions = html`<span class="dim" role="status" tabindex="-1" ref=${status}>${outcome.said}</span>
    <${Button} icon="plus" disabled=${!session} onClick=${() => setAsking('add')}>Add<//>
    <${Button} icon="trash" disabled=${!session || isEmpty} onClick=${() => setAsking('clear')}>Clear<//>
    <${Button} kind="primary" onClick=${onClose}>Done<//>`
  const confirm = html`<${Button} onClick=${() => send({ op: 'clear' })}>Clear all<//><${Button} onClick=${cancel}>Cancel<//>`

  return html`<${Section} title="This browser's session, now" actions=${actions}>
    ${outcome.problem && html`<div role="alert"><${Finding} status="error" title=${outcome.problem} /></div>`}
    ${asking === 'clear' && html`<${Finding} status="warn" title="Remove every value? This may sign you out." actions=${confirm} />`}
    ${asking === 'add' && html`<${ValueForm} named onCancel=${cancel} onSave=${(value: unknown, name: string) => send({ op: 'add', path: [name], value })} />`}
    ${
      isEmpty
        ? html`<p class="none">The session is empty.</p>`
        : session &&
          html`<ul class="box session-fields">
            <${Fields} of=${session.data} path=${[]} send=${send} />
            ${session.library === 'hono-sessions' && html`<${Fields} flash of=${session.flash} path=${[]} send=${send} />`}
          </ul>`
    }
  <//>`
}
