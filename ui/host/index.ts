// All that the bar does without for its first paint. It is fetched beside the page's profile.
import { render } from 'preact'
import cardCss from '../bar/card.css'
import { card } from '../bar/card.ts'
import { setCard } from '../bar/item.ts'
import { watchPage } from '../bar/page.ts'
import { connect } from '../client/feed.ts'
import { restoreListeners, update } from '../client/index.ts'
import { adoptStyles } from '../kit/styles.ts'
import { layer, root } from './elements.ts'
import { keepInPlace } from './placement.ts'
import { makeRoom } from './room.ts'
import { shieldEvents } from './shield.ts'

/** `document.open()` removes the listeners of the window and of every element, ours included. */
function listenAfresh(): void {
  shieldEvents()
  restoreListeners()
  render(null, layer)
  update()
}

export function settleIn(): void {
  shieldEvents()
  keepInPlace(listenAfresh)
  makeRoom()
  adoptStyles(root, cardCss)
  setCard(card)
  watchPage()
  connect()
}
