import type { Edit } from '../../../collectors/session/edit.ts'
import {
  Badge,
  Button,
  fieldsOf,
  html,
  Icon,
  isOmitted,
  MASK,
  preview,
  useShowMore,
  useState,
  Value,
  type View,
} from '../../kit/index.ts'
import { ValueForm } from './value-form.ts'

type Path = [string, ...string[]]
/** Resolves to whether the edit was made. */
export type Send = (edit: Edit) => Promise<boolean>

const isContainer = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !('$type' in value)

export function Fields({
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
  const [shown, more] = useShowMore(fieldsOf(of))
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
  const dottedPath = path.join('.')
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
      ${canOpen && html`<${Button} icon="plus" label="Add to ${dottedPath}" onClick=${() => [setForm('add'), setOpen(true)]} />`}
      ${
        !isOmitted(value) &&
        html`<${Button} icon="edit" label="Edit ${dottedPath}" onClick=${() => setForm('set')} />
          <${Button} icon="trash" label="Delete ${dottedPath}" onClick=${() => send({ op: 'delete', path })} />`
      }
    </div>
    ${form && html`<${ValueForm} key=${form} named=${form === 'add' && !isList} value=${form === 'set' ? value : undefined} onSave=${save} onCancel=${() => setForm(undefined)} />`}
    ${canOpen && isOpen && html`<ul><${Fields} of=${value} path=${path} send=${send} /></ul>`}
  </li>`
}
