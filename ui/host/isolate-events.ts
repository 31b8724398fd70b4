/**
 * Keyboard, pointer and focus events from a shadow root still propagate through the page, where
 * they would trigger its shortcuts and focus traps. So each is stopped at the window, in the
 * capture phase, and the toolbar gets a copy that cannot leave its shadow root. The browser's
 * default action, such as typing the letter, still follows from the original.
 */
const ISOLATED = `keydown keypress keyup beforeinput input compositionstart compositionupdate
  compositionend copy cut paste selectstart dragstart focus blur focusin focusout pointerdown
  pointerup pointercancel mousedown mouseup touchstart touchmove touchend click dblclick auxclick
  contextmenu wheel`

/** Keys and pointers pressed in the page. It must get their release, even over the toolbar. */
const heldByPage = new Set<string>()

const isToolbar = (target: EventTarget | null): boolean =>
  (target as Element | null)?.localName === 'lantern-toolbar'

function endsPressInPage(event: Event, isOurs: boolean): boolean {
  const [, device, phase] = /^(key|pointer|mouse)(down|up|cancel)$/.exec(event.type) ?? []
  if (!device) return false
  const held = device + ((event as KeyboardEvent).code ?? '')
  if (phase === 'down' && !isOurs) heldByPage.add(held)
  else return heldByPage.delete(held) && phase !== 'down'
  return false
}

function copyOf(event: Event, changes: object): Event {
  const fields: Record<string, unknown> = {}
  for (const name in event) {
    const value = event[name as keyof Event]
    fields[name] = typeof value === 'function' ? value.bind(event) : value
  }
  Object.assign(fields, changes)
  // A click that is a MouseEvent would follow the link, or tick the box, a second time.
  const Kind = /click|touch/.test(event.type) ? Event : (event.constructor as typeof Event)
  let copy = new Kind(event.type, fields)
  // Firefox lets every KeyboardEvent out of a shadow root, whatever it is told.
  if (copy.composed !== fields.composed) copy = new Event(event.type, fields)
  for (const name in fields) if (!(name in copy)) Object.assign(copy, { [name]: fields[name] })
  return copy
}

function intercept(event: Event): void {
  const path = event.composedPath()
  const isOurs = path.findIndex(isToolbar) > 0
  if (endsPressInPage(event, isOurs)) return
  // A focus trap would pull the focus back from the toolbar. So the page gets a null
  // `relatedTarget`, as if the window had lost focus.
  const isLeavingPage =
    /^(blur|focusout)$/.test(event.type) && isToolbar((event as FocusEvent).relatedTarget)
  if (!isOurs && !isLeavingPage) return
  event.stopImmediatePropagation()
  const copy = copyOf(event, isOurs ? { composed: false } : { relatedTarget: null })
  if (!path[0]?.dispatchEvent(copy)) event.preventDefault()
}

/**
 * Hides the toolbar's events from the page, except from window listeners added before this call.
 */
export function isolateEvents(): void {
  for (const type of ISOLATED.split(/\s+/)) addEventListener(type, intercept, true)
}
