import type { Filter } from '../../src/report/request-filter.ts'
import { base, readStored, update, writeStored } from '../client/index.ts'
import { hashOf } from '../client/selection.ts'
import { useLiveState } from '../hooks/use-live-state.ts'
import {
  adoptStyles,
  Button,
  html,
  Icon,
  useLayoutEffect,
  useRef,
  useState,
  type View,
} from '../kit/index.ts'
import { Workspace, workspaceCss } from './workspace.ts'

/** Heights are percentages of the window, so that they suit it when it is resized. */
const LOWEST = 20
const HIGHEST = 90

const clamp = (height: number): number => Math.min(Math.max(height, LOWEST), HIGHEST)

export function Drawer(): View {
  const { selection, settings } = useLiveState()
  const element = useRef<HTMLElement>(null)
  const [filter, setFilter] = useState<Filter>({})
  const [height, setHeight] = useState(() =>
    clamp(Number(readStored('height')) || (innerWidth > 720 ? 60 : 80)),
  )
  const isAtTop = settings.position === 'top'

  useLayoutEffect(() => {
    const drawer = element.current as HTMLElement
    const root = drawer.getRootNode() as ShadowRoot
    const opener = root.activeElement as HTMLElement | null
    adoptStyles(drawer, workspaceCss)
    drawer.focus({ preventScroll: true })
    return () => {
      if (drawer.contains(root.activeElement)) opener?.focus({ preventScroll: true })
    }
  }, [])

  function resize(to: number): void {
    setHeight(clamp(to))
    writeStored('height', clamp(to))
  }

  function drag(event: PointerEvent): void {
    const grip = event.currentTarget as HTMLElement
    if (event.type === 'pointerdown') grip.setPointerCapture(event.pointerId)
    else if (grip.hasPointerCapture(event.pointerId)) {
      const { top, bottom } = (element.current as HTMLElement).getBoundingClientRect()
      resize(((isAtTop ? event.clientY - top : bottom - event.clientY) / innerHeight) * 100)
    }
  }

  function nudge(event: KeyboardEvent): void {
    const step = { ArrowUp: 5, ArrowDown: -5 }[event.key]
    if (!step) return
    event.preventDefault()
    resize(height + (isAtTop ? -step : step))
  }

  const controls = html`
    <a class="button quiet square" href="${base.slice(0, -1)}#${hashOf(selection ?? {})}" target="_blank" aria-label="Open the full-page profiler" title="Open the full-page profiler"><${Icon} name="external" /></a>
    <${Button} icon="close" label="Close the drawer" onClick=${() => update({ selection: undefined })} />`
  return html`<div class="drawer" role="group" aria-label="Profiler" tabindex="-1" ref=${element} style=${{ height: `${height}dvh` }}>
    <div class="grip" role="separator" tabindex="0" aria-label="Resize the drawer" aria-orientation="horizontal"
      aria-valuemin=${LOWEST} aria-valuemax=${HIGHEST} aria-valuenow=${Math.round(height)} onPointerDown=${drag} onPointerMove=${drag} onKeyDown=${nudge} />
    <${Workspace} filter=${filter} onFilter=${setFilter} controls=${controls} />
  </div>`
}
