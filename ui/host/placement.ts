import { state } from '../client/index.ts'
import { attachTo, firstPage, host, layer, raise, usualParent } from './elements.ts'

const WATCHED = { childList: true, subtree: true, attributeFilter: ['open', 'inert'] }

/** The modal dialog or full-screen element around the focus, in whichever shadow root it is. */
function modalAroundFocus(): Element | undefined {
  let node: Node | null = document.activeElement
  while (node instanceof Element && node !== host && node.shadowRoot?.activeElement) {
    node = node.shadowRoot.activeElement
  }
  while (node) {
    if (node instanceof Element && node.matches(':modal')) return node
    node = (node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host
  }
  return undefined
}

/** All outside the topmost modal is inert, the top layer too. So the toolbar has to go inside. */
function rightParent(): Element | null {
  const present = host.parentElement
  const { fullscreenElement, documentElement } = document
  const modal =
    modalAroundFocus() ??
    (present?.matches(':modal') ? present : undefined) ??
    [...document.querySelectorAll('dialog:modal')].at(-1) ??
    fullscreenElement
  return modal && modal !== documentElement ? modal : usualParent()
}

/**
 * Keeps the toolbar in the page and within reach, whatever the page removes, replaces or opens.
 * `onNewDocument` is called when the page has replaced its `<html>`.
 */
export function keepInPlace(onNewDocument: () => void): void {
  let page = firstPage
  let isScheduled = false
  const observer = new MutationObserver(schedule)

  // Never at once: against a page that removes what it does not know, that would loop for ever.
  function schedule(): void {
    if (!isScheduled) setTimeout(place)
    isScheduled = true
  }

  function onLayerChange(): void {
    raise()
    schedule()
  }

  function listen(): void {
    addEventListener('focusin', schedule, true)
    addEventListener('fullscreenchange', onLayerChange, true)
    addEventListener('toggle', onToggle, true)
  }

  function onToggle(event: Event): void {
    if ((event.target as Element).matches?.(':popover-open, :modal')) onLayerChange()
  }

  function place(): void {
    isScheduled = false
    if (page !== document.documentElement) {
      page = document.documentElement
      listen()
      onNewDocument()
    }
    // Turbo and htmx restore a page from a copy, which holds an empty twin of the element.
    for (const twin of [...document.getElementsByTagName(host.localName)]) {
      if (!twin.shadowRoot) twin.remove()
    }
    // A library's modal makes each of its siblings inert.
    if (host.inert) host.inert = false
    const parent = rightParent()
    // Until the settings have come there is nothing to show.
    if (!parent || !state.settings) return
    if (parent !== host.parentNode) attachTo(parent)
    // A popover closes when an element around it is moved.
    else if (!layer.matches(':popover-open')) raise()
    // Changes inside a shadow root are not reported to an observer of the document.
    observer.observe(parent.getRootNode(), WATCHED)
  }

  observer.observe(document, WATCHED)
  listen()
  place()
}
