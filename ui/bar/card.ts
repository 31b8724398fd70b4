import { h } from 'preact'
import type { ProfileEntry } from '../../src/profiler/profile.ts'
import type { View } from '../kit/html.ts'
import { TIME_CATEGORIES } from './item.ts'

/** An entry's details, shown above it on hover or focus. */
export function card({ name, label, value, unit = '', details }: ProfileEntry, left: number): View {
  const rows = Object.entries(details ?? { Value: `${value} ${unit}` }).map(([row, shown]) => [
    h('dt', { class: name === 'time' && TIME_CATEGORIES[row] }, row),
    h('dd', null, `${shown ?? '–'}`),
  ])
  const style = { '--left': `${left}px` }
  return h(
    'div',
    { class: 'card', id: 'card', role: 'tooltip', style },
    h('b', null, label),
    h('dl', null, rows),
  )
}
