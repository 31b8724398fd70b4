// Client-side navigations and the user's input. Times are those of `performance.now()`.
import { onWindow, update } from '../../client/index.ts'

const MAX_INPUTS = 1000
/** How often the address is read in a browser that has no Navigation API. */
const CHECK_MS = 100

/** When the current view began; 0 for the document's first. */
export let viewStart = 0

let address = new URL(location.href)
let followedLink: { href: string; at: number } | undefined
const inputs: number[] = []

/** When the user last clicked or pressed a key in the page, before that time. */
export const inputBefore = (time: number): number => inputs.findLast((at) => at <= time) ?? 0

/** A hash is a route only in the forms `#/…` and `#!…`. */
const viewOf = ({ pathname, search, hash }: URL, withQuery: boolean): string =>
  pathname + (withQuery ? search : '') + (/^#[/!]/.test(hash) ? hash : '')

/** A query that is replaced in place, as a search field does, leaves the view as it was. */
function noteMove(at: number, isReplace = false): void {
  if (location.href === address.href) return
  const next = new URL(location.href)
  if (viewOf(next, !isReplace) !== viewOf(address, !isReplace)) {
    // Some routers load a view's data first, and change the address only once it has come.
    viewStart = followedLink?.href === next.href ? followedLink.at : at
  }
  address = next
  followedLink = undefined
  update()
}

function noteInput(event: Event): void {
  const at = performance.now()
  if (inputs.push(at) > MAX_INPUTS) inputs.shift()
  const link = event.composedPath().find((target) => target instanceof HTMLAnchorElement)
  followedLink = link && { href: link.href, at }
}

export function watchNavigation(): void {
  for (const type of ['click', 'keydown', 'input']) onWindow(type, noteInput, true)
  const { navigation } = window as { navigation?: Partial<EventTarget> }
  // A page may have taken the name for something of its own.
  if (`${navigation}` === '[object Navigation]') {
    navigation?.addEventListener?.('currententrychange', (event) =>
      noteMove(performance.now(), Reflect.get(event, 'navigationType') === 'replace'),
    )
    return
  }
  let checkedAt = performance.now()
  setInterval(() => {
    noteMove(checkedAt)
    checkedAt = performance.now()
  }, CHECK_MS)
}
