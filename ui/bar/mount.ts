import { h, render } from 'preact'
import {
  connect,
  type Loaded,
  type ProfileWatch,
  recall,
  remember,
  state,
  subscribe,
  update,
  watchProfile,
} from '../client/index.ts'
import type { View } from '../kit/html.ts'
import { adoptStyles, themeCss } from '../kit/styles.ts'
import css from './bar.css'
import { bar } from './bar.ts'
import { fitLabels } from './fit-labels.ts'
import { hideCard } from './item.ts'
import { watchPage } from './page.ts'

function closeOnEscape(event: Event): void {
  if ((event as KeyboardEvent).key !== 'Escape' || event.defaultPrevented) return
  state.place = undefined
  hideCard()
}

export function mountToolbar(): void {
  const page = document.documentElement
  const host = document.createElement('lantern-toolbar')
  const root = host.attachShadow({ mode: 'open' })
  let collapsed = recall('collapsed') === true
  let loaded: Loaded = {}
  let watched = ''
  let watch: ProfileWatch | undefined
  let Drawer: (() => View) | undefined

  /** Beside `<body>`, not in it, where Turbo and htmx would remove it or keep a dead copy. */
  function attach(): void {
    if (host.isConnected || !state.settings) return
    page.insertBefore(host, state.settings.position === 'top' ? document.body : null)
  }

  /** The toolbar floats, so an empty box of its height lets the page scroll clear of it. */
  function makeRoom(): void {
    const [room, toolbar] = root.children as unknown as HTMLElement[]
    const { scrollHeight = 0, offsetHeight = 0 } = document.body ?? {}
    if (!room || !toolbar) return
    // Content can overflow a body of fixed height, and the box follows the body. In quirks mode
    // `scrollHeight` is the viewport's, and would count the box itself.
    const isBelow = state.settings.position === 'bottom'
    const overflow = isBelow && document.scrollingElement === page ? scrollHeight - offsetHeight : 0
    room.style.height = `${collapsed && !isBelow ? 0 : toolbar.offsetHeight + overflow}px`
  }

  function onCollapse(): void {
    collapsed = !collapsed
    remember('collapsed', collapsed)
    update({ place: undefined })
  }

  function show(next: Loaded): void {
    loaded = next
    update()
  }

  // First, so that each drawing sees what it has just worked out.
  watchPage()
  const sizes = new ResizeObserver(makeRoom)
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
    attach()
    const attributes = {
      class: `lantern ${settings.position}`,
      'aria-label': 'Lantern',
      lang: 'en',
    }
    const drawer = place && Drawer && h(Drawer, null)
    const toolbar = h('section', attributes, bar(loaded, collapsed, onCollapse), drawer)
    render([h('div', { class: 'room' }), toolbar], root)
    fitLabels(root)
    sizes.observe(root.lastChild as Element)
  })

  adoptStyles(root, themeCss + css)
  new MutationObserver(attach).observe(page, { childList: true })
  addEventListener('resize', () => fitLabels(root))
  addEventListener('scroll', makeRoom, { passive: true })
  for (const target of [window, root]) target.addEventListener('keydown', closeOnEscape)
  // The page cannot see that a field of ours has the focus, and would take typing for its shortcuts.
  for (const type of ['keydown', 'keyup', 'keypress', 'click', 'input']) {
    root.addEventListener(type, (event) => event.stopPropagation())
  }
  connect()
}
