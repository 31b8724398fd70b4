import type { Edit } from '../../../collectors/session/edit.ts'
import {
  Badge,
  Button,
  Finding,
  fieldsOf,
  html,
  Icon,
  isOmitted,
  MASK,
  messageOf,
  preview,
  Section,
  useEffect,
  useMore,
  useRef,
  useState,
  Value,
  type View,
} from '../../kit/index.ts'
import { type Action, type Session, sendEdit } from './send-edit.ts'
import { ValueForm } from './value-form.ts'

type Path = [string, ...string[]]
/** Resolves to whether the edit was made. */
type Send = (edit: Edit) => Promise<boolean>

const isContainer = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !('$type' in value)

function Fields({
  of,
  path,
  send,
  flash,
}: {
  of: object
  path: string[]
  send: Send
  flash?: boolean
}): View {
  const [shown, more] = useMore(fieldsOf(of))
  return html`${shown.map(([name, value]) => html`<${Field} key=${name} value=${value} path=${[...path, name]} send=${send} flash=${flash} />`)}
    ${more && html`<li>${more}</li>`}`
}

function Field({
  value,
  path,
  send,
  flash,
}: {
  value: never
  path: Path
  send: Send
  flash?: boolean
}): View {
  const [isOpen, setOpen] = useState(false)
  const [form, setForm] = useState<'add' | 'set'>()
  const place = path.join('.')
  const canOpen = isContainer(value)
  const isList = Array.isArray(value)
  const name = html`<span class="dim">${path.at(-1)}</span>`

  async function save(typed: unknown, added: string): Promise<void> {
    const edit: Edit =
      form === 'add'
        ? { op: 'add', path: [...path, isList ? `${(value as []).length}` : added], value: typed }
        : { op: 'set', path, value: typed }
    if (await send(edit)) setForm(undefined)
  }

  return html`<li>
    <div class="session-field">
      ${
        canOpen
          ? html`<button type="button" class="twist mono" aria-expanded=${isOpen} onClick=${() => setOpen(!isOpen)}><${Icon} name="chevron" />${name}<span class="clip">${preview(value)}</span></button>`
          : html`<div class="mono">${name}${typeof value === 'string' && value !== MASK ? html`<span class="clip as-string">${preview(value)}</span>` : html`<${Value} value=${value} />`}</div>`
      }
      ${flash && html`<${Badge} status="info">flash<//>`}
      ${canOpen && html`<${Button} icon="plus" label="Add to ${place}" onClick=${() => [setForm('add'), setOpen(true)]} />`}
      ${
        !isOmitted(value) &&
        html`<${Button} icon="edit" label="Edit ${place}" onClick=${() => setForm('set')} />
          <${Button} icon="trash" label="Delete ${place}" onClick=${() => send({ op: 'delete', path })} />`
      }
    </div>
    ${form && html`<${ValueForm} key=${form} named=${form === 'add' && !isList} value=${form === 'set' ? value : undefined} onSave=${save} onCancel=${() => setForm(undefined)} />`}
    ${canOpen && isOpen && html`<ul><${Fields} of=${value} path=${path} send=${send} /></ul>`}
  </li>`
}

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
    } catch (fault) {
      setOutcome({ said: '', problem: messageOf(fault) })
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
