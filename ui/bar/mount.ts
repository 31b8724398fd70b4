import { h, render } from 'preact'
import type { Settings } from '../../src/server/settings.ts'
import {
  api,
  type Loaded,
  onWindow,
  type ProfileWatch,
  recall,
  remember,
  state,
  subscribe,
  update,
  watchProfile,
} from '../client/index.ts'
import { attachTo, layer, root, usualParent } from '../host/elements.ts'
import type { View } from '../kit/html.ts'
import { adoptStyles, themeCss } from '../kit/styles.ts'
import css from './bar.css'
import { bar } from './bar.ts'
import { fitLabels } from './fit-labels.ts'
import { hideCard } from './item.ts'
import { profileIdOf } from './server-timing.ts'

function closeOnEscape(event: Event): void {
  if ((event as KeyboardEvent).key !== 'Escape' || event.defaultPrevented) return
  // Or the same key would also close the page's dialog, when the toolbar is inside one.
  if (state.place && event.currentTarget !== window) event.preventDefault()
  state.place = undefined
  hideCard()
}

/** A page that scrolls by script would cancel the scrolling of our panels. */
const keepFromPage = (event: Event): void => event.stopPropagation()

export function mountToolbar(): void {
  let isAttached = false
  let collapsed = recall('collapsed') === true
  let loaded: Loaded = {}
  let watched = ''
  let watch: ProfileWatch | undefined
  let Drawer: (() => View) | undefined

  function onCollapse(): void {
    collapsed = !collapsed
    remember('collapsed', collapsed)
    update({ place: undefined })
  }

  function show(next: Loaded): void {
    loaded = next
    update()
  }

  subscribe(() => {
    const { settings, pageId, place } = state
    if (pageId !== watched) {
      watched = pageId
      watch?.stop()
      watch = watchProfile(pageId, show)
    }
    if (!settings) return
    if (place && !Drawer) {
      import('../workspace/drawer.ts').then(
        (module) => {
          Drawer = module.Drawer
          update()
        },
        () => {
          state.place = undefined
          show({ problem: 'The panels did not load. Reload the page.' })
        },
      )
    }
    if (!isAttached) attachTo(usualParent())
    isAttached = true
    const attributes = {
      class: `lantern ${settings.position}`,
      'aria-label': 'Lantern',
      lang: 'en',
      onKeyDown: closeOnEscape,
      onWheel: keepFromPage,
      onTouchMove: keepFromPage,
    }
    const drawer = place && Drawer && h(Drawer, null)
    const toolbar = h('section', attributes, bar(loaded, collapsed, onCollapse), drawer)
    render(toolbar, layer)
    fitLabels(root)
  })

  adoptStyles(root, themeCss + css)
  onWindow('resize', () => fitLabels(root))
  onWindow('keydown', closeOnEscape)
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceResourceTiming[]
  state.pageId = (navigation && profileIdOf(navigation)) ?? ''
  // If either fails, the bar makes do with the other: the feed asks for the settings again.
  api<Settings>('settings').then(
    (settings) => update({ settings }),
    () => {},
  )
  import('../host/index.ts').then(
    ({ settleIn }) => settleIn(),
    () => {},
  )
}
