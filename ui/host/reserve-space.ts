import { onWindow, state, subscribe } from '../client/index.ts'
import { layer } from './elements.ts'

const clips = (element: Element): boolean => getComputedStyle(element).overflowY !== 'visible'

/** The height of what scrolls with the window. Content can overflow a body of fixed height. */
function pageHeight(page: HTMLElement, body: HTMLElement): number {
  const { top, height } = page.getBoundingClientRect()
  // In quirks mode the body's `scrollHeight` is the window's, and would include the space we add.
  if (document.scrollingElement !== page || (clips(page) && clips(body))) return height
  return Math.max(height, body.getBoundingClientRect().top - top + body.scrollHeight)
}

/**
 * The toolbar covers an edge of the window, so this adds space for the page to scroll clear of it.
 * A layout that exactly fills the window gets none: it scrolls internally, and would gain a second
 * scrollbar.
 */
export function reserveSpace(): void {
  const sizes = new ResizeObserver(schedule)
  let frame = 0
  let margin: Animation | undefined

  // Deferred a frame: resizing inside the observer's callback can raise a "ResizeObserver loop"
  // error in the page.
  function schedule(): void {
    cancelAnimationFrame(frame)
    frame = requestAnimationFrame(measure)
  }

  function measure(): void {
    const { documentElement: page, body, scrollingElement } = document
    const toolbar = layer.firstElementChild as HTMLElement | null
    if (!body || !toolbar) return
    for (const element of [page, body, toolbar]) sizes.observe(element)
    const height = pageHeight(page, body)
    const fillsWindow = Math.abs(height - (scrollingElement ?? page).clientHeight) <= 1
    const space = fillsWindow ? 0 : toolbar.offsetHeight
    if (state.settings.position === 'top') {
      // An animation applies the margin without adding an attribute or style sheet that the app
      // could see.
      margin?.cancel()
      margin = page.animate({ marginTop: `${space}px` }, { fill: 'forwards', composite: 'add' })
    } else {
      const isNeeded = space > 0 && !toolbar.querySelector('.collapsed')
      layer.style.height = `${isNeeded ? height + space : 0}px`
    }
  }

  for (const type of ['scroll', 'resize']) onWindow(type, schedule)
  subscribe(schedule)
  schedule()
}
