// The one place that rounds and formats times, sizes and counts, on the server and in the browser.

/** A figure and its unit, for views that style the two differently. */
export interface Quantity {
  value: string
  unit: string
}

export const formatCount = (count: number): string => count.toLocaleString('en-US')

/** Rounds to 1.23, 12.3 or 123. */
function round(value: number, maxDecimals = 2): number {
  const decimals = Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0
  return Number(value.toFixed(Math.min(decimals, maxDecimals)))
}

function threeFigures(value: number): string {
  const rounded = round(value)
  // Only thousands need a locale, which is slow.
  return Math.abs(rounded) < 1000 ? String(rounded) : formatCount(rounded)
}

/** `ms(12.34)` is `{ value: '12.3', unit: 'ms' }`. From 1,000 ms up, the unit is seconds. */
export function ms(duration: number): Quantity {
  if (duration > 0 && duration < 0.005) return { value: '<0.01', unit: 'ms' }
  return Math.abs(duration) < 999.5
    ? { value: threeFigures(duration), unit: 'ms' }
    : { value: threeFigures(duration / 1000), unit: 's' }
}

export function bytes(size: number): Quantity {
  const units = ['B', 'KB', 'MB', 'GB']
  const power = Math.min(Math.floor(Math.log2(Math.max(Math.abs(size), 1)) / 10), 3)
  return { value: threeFigures(size / 1024 ** power), unit: units[power] ?? 'B' }
}

const joined = ({ value, unit }: Quantity): string => `${value} ${unit}`

export const formatMs = (duration: number): string => joined(ms(duration))
export const formatBytes = (size: number): string => joined(bytes(size))

/** For a toolbar entry's `value`: a time that stays in milliseconds, as 1.23, 12.3 or 1234. */
export const roundMs: (duration: number, maxDecimals?: number) => number = round

/** For a toolbar entry's `value`: a size in megabytes, to one decimal. */
export const megabytes = (size: number): number => Number((size / 1024 ** 2).toFixed(1))

/** `plural(2, 'query', 'queries')` is "2 queries". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`

/** A share of a whole as a CSS percentage. */
export const percent = (part: number, whole: number): string =>
  `${Math.min(Math.max(part / whole || 0, 0), 1) * 100}%`

export const messageOf = (fault: unknown): string =>
  fault instanceof Error ? fault.message : String(fault)
