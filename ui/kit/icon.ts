import { h } from 'preact'
import type { View } from './html.ts'

const CROSSED = 'M8 2a6 6 0 1 0 .01 0M6 6l4 4M10 6l-4 4'

/** Outlines on a 16 × 16 grid. These are the bar's; `controls.ts` adds those of the drawer. */
export const ICONS: Record<string, string> = {
  request: 'M2 5h11l-3-3M14 11H3l3 3',
  time: 'M8 2a6 6 0 1 0 .01 0M8 5v3l2 2',
  memory: 'M2 4h12v7H2zM5 7v1M8 7v1M11 7v1M4 11v2M8 11v2M12 11v2',
  config: 'M2 5h2m4 0h6M2 11h6m4 0h2M6 3a2 2 0 1 0 .01 0M10 9a2 2 0 1 0 .01 0',
  db: 'M3 4a5 2 0 0 0 10 0A5 2 0 0 0 3 4v8a5 2 0 0 0 10 0V4M3 8a5 2 0 0 0 10 0',
  session: 'M8 2a3 3 0 1 0 .01 0M3 14a5 4 0 0 1 10 0',
  services: 'M6 2h4v4H6zM2 10h4v4H2zM10 10h4v4h-4zM7 6l-3 4M9 6l3 4',
  events: 'M9 2 3 9h5l-1 5 6-7H8z',
  errors: CROSSED,
  error: CROSSED,
  logs: 'M3 4h10M3 8h10M3 12h6',
  http: 'M8 2a6 6 0 1 0 .01 0M2 8h12M8 2q-5 6 0 12 5-6 0-12',
  auth: 'M5 7a3 3 0 1 0 .01 0M7 8l6-6M11 4l2 2',
  cache: 'M2 5l6-3 6 3-6 3zM2 8l6 3 6-3M2 11l6 3 6-3',
  mail: 'M2 4h12v9H2zM2 4l6 5 6-5',
  ai: 'M8 2q1 5 6 6-5 1-6 6-1-5-6-6 5-1 6-6',
  validation: 'M8 2 3 4v4q0 4 5 6 5-2 5-6V4zM6 8l1.5 1.5L10 7',
  cpu: 'M8 2c0 3-4 4-4 8a4 4 0 0 0 8 0q0-2-1-3L9 9q1-4-1-7',
  default: 'M8 2 3 5v6l5 3 5-3V5zM3 5l5 3 5-3M8 8v6',
  ok: 'M3 9l3 3 7-8',
  warn: 'M8 2 1.5 14h13zM8 7v2M8 11.5v.1',
  redirect: 'M3 3v6h10l-3-3M13 9l-3 3',
  close: 'M4 4l8 8M12 4l-8 8',
  lantern: 'M6 4a2 2.5 0 0 1 4 0M5 4h6l1 3-1 7H5L4 7zM8 8v3',
}

/** `name` is one of ours, or SVG path data. */
export function Icon({ name = '' }: { name?: string | undefined }): View {
  const path = Object.hasOwn(ICONS, name) ? ICONS[name] : /^m[\s\d.-]/i.test(name) && name
  return h(
    'svg',
    { class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': true },
    h('path', { d: path || ICONS.default }),
  )
}
