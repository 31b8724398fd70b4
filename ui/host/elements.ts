/** The `<html>` that was there when the toolbar started. */
export const firstPage = document.documentElement

/** The toolbar's one element in the page. */
export const host = document.createElement('lantern-toolbar')
export const root = host.attachShadow({ mode: 'open' })

/** As a popover it is in the top layer, where no transform, clip or z-index of the page applies. */
export const layer = root.appendChild(document.createElement('div'))
layer.popover = 'manual'

/**
 * The end of `<body>` is the one place where React 18 hydrates a document past a node that it did
 * not render. A frameset draws no child of ours, and an inert body would take no click for it.
 */
export function usualParent(): Element | null {
  const { body, documentElement } = document
  return body && (body.localName === 'body' && !body.inert ? body : documentElement)
}

/** Shows the toolbar above all that the page has opened so far. */
export function raise(): void {
  if (!host.isConnected) return
  layer.togglePopover(false)
  layer.togglePopover(true)
}

export function attachTo(parent: Element | null): void {
  parent?.append(host)
  raise()
}
