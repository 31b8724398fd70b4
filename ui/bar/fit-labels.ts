/**
 * Those that their figure explains go first, and a version number, which says nothing alone, last.
 * An entry with no icon of its own keeps its label.
 */
const EXPENDABLE = [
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
  for (const item of EXPENDABLE.flatMap((selector) => [...root.querySelectorAll(selector)])) {
    if (items.scrollWidth > items.clientWidth) item.setAttribute('data-bare', '')
  }
}
