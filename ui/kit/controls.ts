import { useEffect, useState } from 'preact/hooks'
import { html, type View } from './html.ts'
import { ICONS, Icon } from './icon.ts'

Object.assign(ICONS, {
  info: 'M8 2a6 6 0 1 0 .01 0M8 8v3M8 5.3v.1',
  chevron: 'M6 4l4 4-4 4',
  copy: 'M6 6h8v8H6zM3 10H2V2h8v1',
  link: 'M6.5 9.5l3-3M7 4.5l1.3-1.3a3.2 3.2 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.3 1.3a3.2 3.2 0 0 1-4.5-4.5L4.5 7',
  search: 'M7 2.5a4.5 4.5 0 1 0 .01 0M10.5 10.5 14 14',
  download: 'M8 2v8L5 7M8 10l3-3M3 13.5h10',
  upload: 'M8 10V2L5 5M8 2l3 3M3 13.5h10',
  replay: 'M2.5 2.5V6H6M3 6a5.4 5.4 0 1 1-.2 3.5',
  compare: 'M2 3h4v10H2zM10 7h4v6h-4z',
  external: 'M9 2.5h4.5V7M13.5 2.5 8 8M6 3.5H2.5v10h10V10',
  edit: 'M11 2l3 3-8 8-4 1 1-4z',
  trash: 'M2.5 4h11M6 4V2h4v2M4 4l.5 10h7L12 4',
  pin: 'M5 2h6M6 2v4l-2.5 4h9L10 6V2M8 10v4.5',
  pause: 'M5.5 3v10M10.5 3v10',
  play: 'M5 3v10l8-5z',
  plus: 'M8 3v10M3 8h10',
  routes: 'M2 3h12v10H2zM2 6.5h12M6.5 6.5V13',
})

interface ButtonProps {
  icon?: string
  /** Names a button that shows only its icon. */
  label?: string
  /** `primary` is filled, `quiet` has no border. */
  kind?: 'primary' | 'quiet'
  children?: View
  [attribute: string]: unknown
}

export function Button({ icon, label, kind, children, ...rest }: ButtonProps): View {
  const className = `button ${kind ?? (children ? '' : 'quiet')} ${children ? '' : 'square'}`
  return html`<button type="button" class=${className} aria-label=${label} title=${label} ...${rest}>
    ${icon && html`<${Icon} name=${icon} />`}${children && html`<span>${children}</span>`}
  </button>`
}

/** The Clipboard API exists in secure contexts only. */
async function copyText(text: string, near: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    const field = Object.assign(document.createElement('textarea'), { value: text })
    near.after(field)
    field.select()
    const copied = document.execCommand('copy')
    field.remove()
    near.focus()
    if (!copied) throw new Error('The browser refused.')
  }
}

interface CopyProps {
  /** A function is called only on a click. */
  text: string | (() => string | Promise<string>)
  label?: string
  icon?: string
  children?: View
}

export function Copy({ text, label = 'Copy', icon = 'copy', children }: CopyProps): View {
  const [outcome, setOutcome] = useState<'ok' | 'error'>()
  useEffect(() => {
    const timer = outcome && setTimeout(() => setOutcome(undefined), 1500)
    return () => clearTimeout(timer)
  }, [outcome])
  async function copy(event: MouseEvent): Promise<void> {
    const button = event.currentTarget as HTMLElement
    try {
      await copyText(typeof text === 'function' ? await text() : text, button)
      setOutcome('ok')
    } catch {
      setOutcome('error')
    }
  }
  const said = outcome && (outcome === 'ok' ? 'Copied' : 'Could not copy')
  return html`<${Button} icon=${outcome ?? icon} label=${children ? undefined : label} data-copy=${outcome ?? ''} onClick=${copy}>${children}<//>
    ${said && html`<span class="unseen" role="alert">${said}</span>`}`
}

interface SearchProps {
  value: string
  onInput: (value: string) => void
  label?: string
}

export function Search({ value, onInput, label = 'Search' }: SearchProps): View {
  const clear = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || !value) return
    event.stopPropagation()
    onInput('')
  }
  return html`<label class="search">
    <${Icon} name="search" />
    <input type="search" aria-label=${label} placeholder=${label} value=${value} spellcheck=${false} onKeyDown=${clear}
      onInput=${(event: Event) => onInput((event.target as HTMLInputElement).value)} />
  </label>`
}

interface SegmentedProps<Value> {
  label: string
  options: readonly { value: Value; label: string; count?: number }[]
  value: Value
  onChange: (value: Value) => void
}

/** A filter with a few choices, one of which is on. */
export function Segmented<Value>({ label, options, value, onChange }: SegmentedProps<Value>): View {
  const draw = (option: (typeof options)[number]): View =>
    html`<button type="button" aria-pressed=${option.value === value} onClick=${() => onChange(option.value)}>
      ${option.label}${option.count !== undefined && html` <small>${option.count}</small>`}
    </button>`
  return html`<div class="segmented" role="group" aria-label=${label}>${options.map(draw)}</div>`
}

/** Offers text as a file to save. */
export function download(name: string, content: string, type = 'application/json'): void {
  const href = URL.createObjectURL(new Blob([content], { type }))
  // Never attached, so that the page's own link handlers do not see the click.
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
