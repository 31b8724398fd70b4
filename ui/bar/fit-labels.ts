/**
 * The order in which labels are hidden. First are entries whose value explains itself, such as a
 * time; last is the version number, which means nothing alone. An entry with no icon keeps its
 * label.
 */
const DROP_ORDER = [
  '.requests',
  '[data-entry=time],[data-entry=memory]',
  '.item:not(.plain,.warn,.error,[data-entry=config])',
  '.item:not(.plain)',
]

/** Drops labels, one at a time, until the entries fit. */
export function fitLabels(root: ShadowRoot): void {
  const items = root.querySelector('.items')
  if (!items) return
  for (const item of root.querySelectorAll('[data-bare]')) item.removeAttribute('data-bare')
  for (const item of DROP_ORDER.flatMap((selector) => [...root.querySelectorAll(selector)])) {
    if (items.scrollWidth > items.clientWidth) item.setAttribute('data-bare', '')
  }
}
