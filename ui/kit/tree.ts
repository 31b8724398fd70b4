import { useEffect, useMemo, useState } from 'preact/hooks'
import type { Json } from '../../src/snapshot/types.ts'
import { Copy, Search } from './controls.ts'
import { html, type View } from './html.ts'
import { Icon } from './icon.ts'
import { useShowMore } from './show-more.ts'
import { type Child, copyable, describe, fieldsOf, MASK, preview } from './snapshot-node.ts'

const LONG_TEXT = 400
const SEARCH_FROM_CHARACTERS = 400

const has = (text: string, query: string): boolean => text.toLowerCase().includes(query)

function matches([name, value]: Child, query: string): boolean {
  const { text, children } = describe(value)
  return has(name, query) || has(text, query) || !!children?.some((it) => matches(it, query))
}

function marked(text: string, query: string): View {
  const at = query ? text.toLowerCase().indexOf(query) : -1
  if (at < 0) return text
  const end = at + query.length
  return html`${text.slice(0, at)}<mark>${text.slice(at, end)}</mark>${text.slice(end)}`
}

function Text({ text, query = '' }: { text: string; query?: string }): View {
  const [whole, setWhole] = useState(false)
  if (whole || query || text.length <= LONG_TEXT) return marked(text, query)
  return html`${text.slice(0, LONG_TEXT)}… <button type="button" class="link" onClick=${() => setWhole(true)}>Show all</button>`
}

interface NodeProps {
  name?: string
  value: Json
  /** How many levels are open at first. */
  depth: number
  query: string
}

function Branches({ items, depth, query }: { items: Child[]; depth: number; query: string }): View {
  const kept = useMemo(() => items.filter((it) => !query || matches(it, query)), [items, query])
  const [shown, more] = useShowMore(kept)
  if (kept.length === 0) return html`<p class="dim">No match</p>`
  return html`<ul>
    ${shown.map(([name, value]) => html`<li><${Node} name=${name} value=${value} depth=${depth} query=${query} /></li>`)}
  </ul>${more}`
}

function Node({ name, value, depth, query }: NodeProps): View {
  const { kind, text, children } = useMemo(() => describe(value), [value])
  const [chosen, setChosen] = useState<boolean>()
  useEffect(() => setChosen(undefined), [query])
  const label = name !== undefined && html`<span class="name">${marked(name, query)}: </span>`
  if (!children?.length) {
    return html`<div class="leaf">${label}<span class="as-${kind}"><${Text} text=${children ? preview(value) : text} query=${query} /></span></div>`
  }
  // When a node itself matches, all its children are shown.
  const inner = has(name ?? '', query) || has(text, query) ? '' : query
  const isOpen = chosen ?? (depth > 0 || query !== '')
  return html`<div class="branch">
      <button type="button" class="twist" aria-expanded=${isOpen} onClick=${() => setChosen(!isOpen)}>
        <${Icon} name="chevron" />
        <span class="clip">${label}<span class="dim">${isOpen ? marked(text || `{${children.length}}`, query) : preview(value)}</span></span>
      </button>
      <${Copy} text=${() => copyable(value)} label="Copy as JSON" />
    </div>
    ${isOpen && html`<${Branches} items=${children} depth=${depth - 1} query=${inner} />`}`
}

/** A snapshot value within a line or a cell: a string is bare, and an object is folded. */
export function Value({ value, depth = 0 }: { value: unknown; depth?: number }): View {
  return typeof value === 'string' && value !== MASK && value !== ''
    ? html`<span class="value"><${Text} text=${value} /></span>`
    : html`<div class="tree value"><${Node} value=${value} depth=${depth} query="" /></div>`
}

interface TreeProps {
  value: unknown
  /** How many levels below the top are open at first. Default 1. */
  depth?: number
  /** Default: for a value that is large enough to need it. */
  search?: boolean
  /** The text to search for, if the caller draws its own search field. */
  query?: string
}

/** Any snapshot value, as a collapsible, searchable tree. */
export function Tree({ value, depth = 1, search, query }: TreeProps): View {
  const [typed, setTyped] = useState('')
  const { text, children } = useMemo(() => describe(value as Json), [value])
  const isLarge = useMemo(() => copyable(value as Json).length > SEARCH_FROM_CHARACTERS, [value])
  const wanted = (query ?? typed).trim().toLowerCase()
  const hasSearch = query === undefined && children && (search ?? isLarge)
  return html`<div class="tree box">
    <div class="tree-tools">
      ${hasSearch && html`<${Search} value=${typed} onInput=${setTyped} label="Search the tree" />`}
      <${Copy} text=${() => copyable(value as Json)} label="Copy as JSON" />
    </div>
    ${
      children?.length && !text
        ? html`<${Branches} items=${children} depth=${depth} query=${wanted} />`
        : html`<${Node} value=${value} depth=${depth + 1} query=${wanted} />`
    }
  </div>`
}

interface KeyValueProps {
  /** An object from a snapshot. Its values are drawn by `Value`. */
  values?: object
  /** Or rows of your own making. Falsy ones are left out. */
  rows?: readonly ([name: View, value: View] | false | null | undefined | '')[]
  empty?: View
}

export function KeyValue({ values = {}, rows, empty = 'None' }: KeyValueProps): View {
  const all =
    rows?.filter((row) => !!row) ??
    fieldsOf(values).map(([name, value]) => [
      name,
      html`<${Value} value=${value} />${typeof value === 'string' && value !== MASK && html`<${Copy} text=${value} label="Copy ${name}" />`}`,
    ])
  const [shown, more] = useShowMore<View[]>(all)
  if (all.length === 0) return html`<p class="none">${empty}</p>`
  return html`<div class="box">
    <dl class="pairs">${shown.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>
    ${more}
  </div>`
}
