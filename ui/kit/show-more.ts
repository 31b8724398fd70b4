import { useEffect, useRef, useState } from 'preact/hooks'
import { formatCount } from '../../src/report/format.ts'
import { html, type View } from './html.ts'

const STEP = 100

function More({ left, onMore }: { left: number; onMore: () => void }): View {
  const button = useRef<HTMLElement>(null)
  useEffect(() => {
    const observer = new IntersectionObserver((seen) => seen.at(-1)?.isIntersecting && onMore())
    if (button.current) observer.observe(button.current)
    return () => observer.disconnect()
  }, [left])
  return html`<button type="button" class="more" ref=${button} onClick=${onMore}>Show more (${formatCount(left)} left)</button>`
}

/**
 * Keeps a long list quick: gives its first items, and a button to draw after them that adds more
 * when it is pressed or scrolled into view.
 */
export function useShowMore<Item>(items: readonly Item[]): [shown: Item[], more: View] {
  const [limit, setLimit] = useState(STEP)
  const left = items.length - limit
  return [
    items.slice(0, limit),
    left > 0 && html`<${More} left=${left} onMore=${() => setLimit(limit + STEP)} />`,
  ]
}
