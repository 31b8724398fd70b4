import { state } from '../client/index.ts'
import {
  attachTo,
  bringToFront,
  defaultParent,
  host,
  initialHtmlElement,
  layer,
} from './elements.ts'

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

/**
 * Everything outside the topmost modal is inert, even the top layer, so the toolbar goes inside it.
 */
function requiredParent(): Element | null {
  const present = host.parentElement
  const { fullscreenElement, documentElement } = document
  const modal =
    modalAroundFocus() ??
    (present?.matches(':modal') ? present : undefined) ??
    [...document.querySelectorAll('dialog:modal')].at(-1) ??
    fullscreenElement
  return modal && modal !== documentElement ? modal : defaultParent()
}

/**
 * Keeps the toolbar in the page and within reach, whatever the page removes, replaces or opens.
 * `onNewDocument` is called when the page has replaced its `<html>`.
 */
export function keepAttached(onNewDocument: () => void): void {
  let page = initialHtmlElement
  let isScheduled = false
  const observer = new MutationObserver(schedule)

  // Deferred, because a page that removes unknown nodes would otherwise loop with us for ever.
  function schedule(): void {
    if (!isScheduled) setTimeout(attach)
    isScheduled = true
  }

  function onLayerChange(): void {
    bringToFront()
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

  function attach(): void {
    isScheduled = false
    if (page !== document.documentElement) {
      page = document.documentElement
      listen()
      onNewDocument()
    }
    // Turbo and htmx restore pages from a snapshot, which holds an empty copy of our element.
    for (const copy of [...document.getElementsByTagName(host.localName)]) {
      if (!copy.shadowRoot) copy.remove()
    }
    // A library's modal makes each of its siblings inert.
    if (host.inert) host.inert = false
    const parent = requiredParent()
    // Until the settings have come there is nothing to show.
    if (!parent || !state.settings) return
    if (parent !== host.parentNode) attachTo(parent)
    // A popover closes when an element around it is moved.
    else if (!layer.matches(':popover-open')) bringToFront()
    // Changes inside a shadow root are not reported to an observer of the document.
    observer.observe(parent.getRootNode(), WATCHED)
  }

  observer.observe(document, WATCHED)
  listen()
  attach()
}
