/** A figure and its unit, for places that draw the two differently. */
export interface Quantity {
  value: string
  unit: string
}

export const formatCount = (count: number): string => count.toLocaleString('en-US')

const threeFigures = (value: number): string =>
  formatCount(Number(value.toFixed(Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0)))

/** `{ label: 'Total', ...ms(12.34) }` is a metric. */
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

/** `plural(2, 'query', 'queries')` is "2 queries". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`

/** A share of a whole as a CSS percentage. */
export const percent = (part: number, whole: number): string =>
  `${Math.min(Math.max(part / whole || 0, 0), 1) * 100}%`

export const messageOf = (fault: unknown): string =>
  fault instanceof Error ? fault.message : String(fault)
