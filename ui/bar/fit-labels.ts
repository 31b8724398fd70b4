/**
 * The order in which things are hidden. Minor entries, which ask for nothing, go first and go
 * whole. The others lose only their label, beginning with those whose value explains itself, such
 * as a time. An entry with no icon keeps its label.
 */
const DROP_ORDER = [
  '.minor:not([data-entry=memory])',
  '.minor',
  '.requests',
  '[data-entry=time]',
  '.item:not(.plain,.warn,.error)',
  '.item:not(.plain)',
]

/** Drops minor entries and then labels, one at a time, until the rest fit. */
export function fitLabels(root: ShadowRoot): void {
  const items = root.querySelector('.items')
  if (!items) return
  for (const item of root.querySelectorAll('[data-bare]')) item.removeAttribute('data-bare')
  for (const item of DROP_ORDER.flatMap((selector) => [...root.querySelectorAll(selector)])) {
    if (items.scrollWidth > items.clientWidth) item.setAttribute('data-bare', '')
  }
}
