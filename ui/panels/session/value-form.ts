import { Button, html, MASK, useEffect, useRef, useState, type View } from '../../kit/index.ts'

interface FormProps {
  /** Asks for a name as well. */
  named?: boolean
  value?: unknown
  /** Resolves once the edit has been tried. */
  onSave: (value: unknown, name: string) => Promise<void>
  onCancel: () => void
}

/** Asks for one value, as JSON. */
export function ValueForm({ named, value, onSave, onCancel }: FormProps): View {
  const form = useRef<HTMLFormElement>(null)
  const [problem, setProblem] = useState('')
  const shown = JSON.stringify(value, null, 2) ?? ''
  const isPartial = shown.includes(MASK) || /"\$+(type|omitted)":|… \[\+\d/.test(shown)
  const text = isPartial ? '' : shown
  useEffect(() => form.current?.querySelector<HTMLElement>('input,textarea')?.focus(), [])

  function submit(event: Event): void {
    event.preventDefault()
    const fields = new FormData(form.current ?? undefined)
    try {
      onSave(JSON.parse(`${fields.get('value')}`), `${fields.get('name')}`)
      setProblem('')
    } catch {
      setProblem('That is not JSON. Text goes in double quotes, as in "hello".')
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.current?.requestSubmit()
    if (event.key !== 'Escape') return
    event.stopPropagation()
    onCancel()
  }

  return html`<form class="stack session-form" ref=${form} onSubmit=${submit} onKeyDown=${onKeyDown}>
    ${named && html`<input name="name" aria-label="Name" placeholder="Name" required autocomplete="off" />`}
    <textarea name="value" aria-label="Value as JSON" required spellcheck=${false} defaultValue=${text}
      rows=${Math.min(text.split('\n').length + 1, 12)}
      placeholder=${isPartial ? 'This value is not shown whole. Type a new one, as JSON.' : 'JSON, such as "text", 0, false or {"a": 1}'} />
    <div class="row">
      <${Button} type="submit" kind="primary">Save<//>
      <${Button} onClick=${onCancel}>Cancel<//>
      ${problem && html`<span role="alert" class="session-problem">${problem}</span>`}
    </div>
  </form>`
}
