// What the toolbar needs to live in someone else's page, but not for its first paint.
import { render } from 'preact'
import cardCss from '../bar/card.css'
import { card } from '../bar/card.ts'
import { setCard } from '../bar/item.ts'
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

/** `firstPage` is the `<html>` in which the toolbar was first drawn. */
export function settleIn(firstPage: Element): void {
  shieldEvents()
  keepInPlace(firstPage, listenAfresh)
  makeRoom()
  adoptStyles(root, cardCss)
  setCard(card)
}
