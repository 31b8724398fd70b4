// The switch for "Recheck on restart". The feature itself loads only once it is on.
import { h } from 'preact'
import { onWindow, readStored, update, writeStored } from '../client/index.ts'
import type { View } from '../kit/html.ts'
import { text } from './item.ts'
import { requestsOfPage } from './tab/current-page.ts'

let isOn = false
let recheck: typeof import('../recheck/index.ts') | undefined

async function switchTo(wanted: boolean): Promise<void> {
  isOn = wanted
  update()
  if (isOn) recheck ??= await import('../recheck/index.ts').catch(() => undefined)
  // If it could not be loaded, the switch must not claim to be on.
  isOn &&= !!recheck
  if (isOn) recheck?.start(requestsOfPage)
  else recheck?.stop()
  update()
}

/** Sets the switch as it was left, and follows it when another tab moves it. */
export function restoreRecheck(): void {
  const restore = (): unknown => switchTo(readStored('recheck') === true)
  onWindow('storage', ({ key }: StorageEvent) => key === 'lantern:recheck' && restore())
  restore()
}

export function recheckItems(): View {
  const attributes = {
    class: 'item',
    role: 'switch',
    'aria-checked': isOn,
    'aria-label': 'Recheck on restart',
    title:
      "Recheck on restart: after each edit, send this page's GET requests again and show what changed",
    onClick() {
      writeStored('recheck', !isOn)
      switchTo(!isOn)
    },
  }
  const button = h('button', attributes, text('switch'), text('label', 'Recheck'))
  return h('div', { class: 'recheck' }, button, isOn && recheck?.results())
}
