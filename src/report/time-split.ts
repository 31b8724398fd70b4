import type { Profile } from '../profiler/profile.ts'

export interface TimePart {
  /** That of its spans, or `app`. */
  category: string
  label: string
  ms: number
}

/** The categories of spans whose time is not counted as the app's, with their labels. */
export const TIME_PARTS = {
  db: 'Database',
  cache: 'Cache',
  kv: 'KV',
  r2: 'R2',
  http: 'Outgoing HTTP',
  render: 'Rendering',
}

/**
 * Where a profile's time went. The app has what the other parts leave. It is empty if the time
 * collector is off, or if the user's own of that name stores something else.
 */
export function timeSplit({ collectors, durationMs }: Profile): TimePart[] {
  const { busyMs } = Object(collectors.time)
  if (typeof busyMs !== 'object' || busyMs === null) return []
  const parts = Object.entries(TIME_PARTS).flatMap(([category, label]) =>
    typeof busyMs[category] === 'number' ? [{ category, label, ms: busyMs[category] }] : [],
  )
  const left = parts.reduce((rest, { ms }) => rest - ms, durationMs)
  return left < 0 ? parts : [{ category: 'app', label: 'App', ms: left }, ...parts]
}
