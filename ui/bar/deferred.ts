// The parts of the toolbar that its first paint does not need. They load as a separate chunk, in
// parallel with the page's profile.
import { render } from 'preact'
import { connect } from '../client/feed.ts'
import { restoreListeners, update } from '../client/index.ts'
import { layer, root } from '../host/elements.ts'
import { isolateEvents } from '../host/isolate-events.ts'
import { keepAttached } from '../host/keep-attached.ts'
import { reserveSpace } from '../host/reserve-space.ts'
import { adoptStyles } from '../kit/styles.ts'
import cardCss from './card.css'
import { card } from './card.ts'
import { setDeferredParts } from './item.ts'
import switchCss from './recheck-switch.css'
import { recheckItems, restoreRecheck } from './recheck-switch.ts'
import { watchTab } from './tab/watch-tab.ts'
import viewCss from './view.css'
import { failedSockets, viewItems } from './view-items.ts'

/** `document.open()` removes the listeners of the window and of every element, ours included. */
function listenAgain(): void {
  isolateEvents()
  restoreListeners()
  render(null, layer)
  update()
}

export function startDeferred(): void {
  isolateEvents()
  keepAttached(listenAgain)
  reserveSpace()
  adoptStyles(root, cardCss + viewCss + switchCss)
  setDeferredParts({ card, failedSockets, viewItems: () => [viewItems(), recheckItems()] })
  watchTab()
  restoreRecheck()
  connect()
}
