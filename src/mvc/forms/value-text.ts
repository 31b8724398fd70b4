const DAY_MS = 86_400_000

/**
 * A value as an input of that type takes it. It is always a plain string, so that no value can pass
 * itself off as markup.
 */
export function textOf(value: unknown, type?: string): string | undefined {
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? undefined : dateText(value, type)
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? `${value}` : undefined
}

/** Days are in UTC and times are local, which is how `new Date(text)` reads them back. */
function dateText(date: Date, type: string | undefined): string {
  const utc = date.toISOString()
  if (type === 'date') return utc.slice(0, 10)
  if (type === 'month') return utc.slice(0, 7)
  if (type === 'week') return weekText(date)
  if (type !== 'datetime-local' && type !== 'time') return utc
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString()
  return local.slice(type === 'time' ? 11 : 0).replace(/(:00)?\.000Z$|Z$/, '')
}

/** A week belongs to the year of its Thursday. */
function weekText(date: Date): string {
  const thursday = new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY_MS)
  const year = thursday.getUTCFullYear()
  const week = Math.floor((thursday.getTime() - Date.UTC(year, 0)) / (7 * DAY_MS)) + 1
  return `${year}-W${`${week}`.padStart(2, '0')}`
}
