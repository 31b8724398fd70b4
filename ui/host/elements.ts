/** The `<html>` that was there when the toolbar started. */
export const initialHtmlElement = document.documentElement

/** The toolbar's one element in the page. */
export const host = document.createElement('lantern-toolbar')
export const root = host.attachShadow({ mode: 'open' })

/** As a popover it is in the top layer, where no transform, clip or z-index of the page applies. */
export const layer = root.appendChild(document.createElement('div'))
layer.popover = 'manual'

/**
 * The toolbar normally goes at the end of `<body>`, the only position where React 18 tolerates a
 * foreign node while hydrating a document. It goes in `<html>` if the body is a frameset, which
 * would not render it, or is inert, which would block its clicks.
 */
export function defaultParent(): Element | null {
  const { body, documentElement } = document
  return body && (body.localName === 'body' && !body.inert ? body : documentElement)
}

/** Shows the toolbar above all that the page has opened so far. */
export function bringToFront(): void {
  if (!host.isConnected) return
  layer.togglePopover(false)
  layer.togglePopover(true)
}

export function attachTo(parent: Element | null): void {
  parent?.append(host)
  bringToFront()
}
