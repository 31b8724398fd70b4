import type { CpuFrame } from '../../../collectors/cpu/data.ts'
import type { Call } from '../../../src/report/call-tree.ts'
import {
  Button,
  formatMs,
  html,
  percent,
  Source,
  useEffect,
  useMemo,
  useRef,
  useState,
  type View,
} from '../../kit/index.ts'

const ROW_PX = 22
/** A box with a smaller share of the width is not drawn until one zooms in. */
const MIN_SHARE = 0.002

export const share = (part: number, whole: number): string =>
  `${Math.round((part / whole || 0) * 100) || (part ? '<1' : 0)}%`

/** Node's own modules can't be opened in an editor. */
export const FrameLocation = ({ frame }: { frame: CpuFrame }): View =>
  /^(\w:)?[\\/]/.test(frame.file)
    ? html`<${Source} site=${frame} />`
    : html`<span class="dim mono">${frame.file}</span>`

/** The boxes to draw, each with its start: the zoomed call, its callers and its callees. */
function layOut(zoomed: Call): Map<Call, number> {
  const starts = new Map<Call, number>()
  function addCallers({ parent }: Call): void {
    if (!parent) return
    addCallers(parent)
    starts.set(parent, 0)
  }
  function addWithCallees(call: Call, start: number): void {
    if (call.total < zoomed.total * MIN_SHARE) return
    starts.set(call, start)
    let next = start
    for (const child of call.children) {
      addWithCallees(child, next)
      next += child.total
    }
  }
  addCallers(zoomed)
  addWithCallees(zoomed, 0)
  return starts
}

interface FlameGraphProps {
  root: Call
  /** Set while there is a search. */
  matches: ((frame: CpuFrame) => boolean) | undefined
}

export function FlameGraph({ root, matches }: FlameGraphProps): View {
  const [zoomed, setZoomed] = useState(root)
  const [active, setActive] = useState(root)
  const [hovered, setHovered] = useState<Call>()
  const graph = useRef<HTMLElement>(null)
  const starts = useMemo(() => layOut(zoomed), [zoomed])
  const calls = [...starts.keys()]
  const shown = hovered ?? active
  useEffect(() => {
    if (!graph.current?.matches(':focus-visible')) return
    graph.current.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
  }, [active])
  useEffect(() => {
    const found = graph.current?.querySelector<HTMLElement>('.found')
    if (found) graph.current?.scrollTo(0, found.offsetTop - 3 * ROW_PX)
  }, [matches])

  function zoom(call: Call): void {
    setZoomed(call)
    setActive(call)
  }

  function onKeyDown(event: KeyboardEvent): void {
    const row = calls.filter(({ depth }) => depth === active.depth)
    const moves: Record<string, Call | undefined> = {
      ArrowUp: active.parent,
      ArrowDown: active.children.find((child) => starts.has(child)),
      ArrowLeft: row[row.indexOf(active) - 1],
      ArrowRight: row[row.indexOf(active) + 1],
      Home: root,
    }
    if (event.key in moves) setActive(moves[event.key] ?? active)
    else if (event.key === 'Enter' || event.key === ' ') zoom(active)
    else if (event.key === 'Escape' && zoomed !== root) zoom(root)
    else return
    setHovered(undefined)
    event.preventDefault()
    event.stopPropagation()
  }

  // Moving the pointer changes only the line above the boxes.
  const boxes = useMemo(
    () =>
      calls.map((call, index) => {
        const { frame, depth, total } = call
        const found = matches && (matches(frame) ? 'found' : 'faded')
        const style = {
          top: `${depth * ROW_PX}px`,
          left: percent(starts.get(call) ?? 0, zoomed.total),
          width: percent(total, zoomed.total),
        }
        return html`<div role="treeitem" id="flame-${index}" class="${frame.user ? 'yours' : ''} ${found}" style=${style}
          aria-level=${depth + 1} aria-selected=${call === active} aria-label="${frame.name}, ${formatMs(total)}"
          onClick=${() => zoom(call)} onPointerEnter=${() => setHovered(call)}>${total > zoomed.total * 0.015 && frame.name}</div>`
      }),
    [starts, active, matches],
  )
  const rows = calls.reduce((most, { depth }) => Math.max(most, depth + 1), 0)

  return html`<div class="box">
    <div class="flame-head row">
      <strong class="clip">${shown.frame.name}</strong><${FrameLocation} frame=${shown.frame} />
      <span class="dim">${formatMs(shown.total)} (${share(shown.total, root.total)}), own ${formatMs(shown.own)}</span>
      ${zoomed !== root && html`<${Button} onClick=${() => [zoom(root), graph.current?.focus()]}>Reset zoom<//>`}
    </div>
    <div class="flame" ref=${graph} role="tree" tabindex="0" aria-label="Flame graph" aria-activedescendant="flame-${calls.indexOf(active)}"
      style=${{ height: `${rows * ROW_PX + 8}px` }} onKeyDown=${onKeyDown} onPointerLeave=${() => setHovered(undefined)}>${boxes}</div>
  </div>`
}
