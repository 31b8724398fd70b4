import { h, render } from 'preact'
import type { Settings } from '../../src/server/settings.ts'
import {
  api,
  type Loaded,
  onWindow,
  type ProfileWatch,
  readStored,
  state,
  subscribe,
  update,
  watchProfile,
  writeStored,
} from '../client/index.ts'
import { attachTo, defaultParent, layer, root } from '../host/elements.ts'
import { resourceLog } from '../host/resource-log.ts'
import type { View } from '../kit/html.ts'
import { adoptStyles, themeCss } from '../kit/styles.ts'
import css from './bar.css'
import { bar } from './bar.ts'
import { fitLabels } from './fit-labels.ts'
import { hideCard } from './item.ts'
import { profileIdOf } from './server-timing.ts'

function closeOnEscape(event: Event): void {
  if ((event as KeyboardEvent).key !== 'Escape' || event.defaultPrevented) return
  // Otherwise the same key press would also close a page dialog that the toolbar is inside.
  if (state.selection && event.currentTarget !== window) event.preventDefault()
  state.selection = undefined
  hideCard()
}

export function mountToolbar(): void {
  let isAttached = false
  let collapsed = readStored('collapsed') === true
  let loaded: Loaded = {}
  let watched = ''
  let watch: ProfileWatch | undefined
  let Drawer: (() => View) | undefined

  function onCollapse(): void {
    collapsed = !collapsed
    writeStored('collapsed', collapsed)
    update({ selection: undefined })
  }

  function show(next: Loaded): void {
    loaded = next
    update()
  }

  subscribe(() => {
    const { settings, pageId, callId, selection } = state
    if ((callId || pageId) !== watched) {
      watched = callId || pageId
      watch?.stop()
      watch = watchProfile(watched, show)
    }
    if (!settings) return
    if (selection && !Drawer) {
      import('../workspace/drawer.ts').then(
        (module) => {
          Drawer = module.Drawer
          update()
        },
        () => {
          state.selection = undefined
          show({ problem: 'The panels did not load. Reload the page.' })
        },
      )
    }
    if (!isAttached) attachTo(defaultParent())
    isAttached = true
    const attributes = {
      class: `lantern ${settings.position}`,
      'aria-label': 'Lantern',
      lang: 'en',
      onKeyDown: closeOnEscape,
    }
    const drawer = selection && Drawer && h(Drawer, null)
    const toolbar = h('section', attributes, bar(loaded, collapsed, onCollapse), drawer)
    render(toolbar, layer)
    fitLabels(root)
  })

  resourceLog()
  adoptStyles(root, themeCss + css)
  onWindow('resize', () => fitLabels(root))
  onWindow('keydown', closeOnEscape)
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceResourceTiming[]
  state.pageId = (navigation && profileIdOf(navigation)) ?? ''
  // The bar survives either of these failing. The live feed requests the settings again.
  api<Settings>('settings').then(
    (settings) => update({ settings }),
    () => {},
  )
  import('./deferred.ts').then(
    ({ startDeferred }) => startDeferred(),
    () => {},
  )
}
