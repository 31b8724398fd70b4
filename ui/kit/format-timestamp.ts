const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' })
const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short' })

/** The time of day, with the date unless it is today's. */
export function formatTimestamp(at: number): string {
  const day = DAY.format(at)
  return (day === DAY.format() ? '' : `${day} `) + CLOCK.format(at)
}
