/** The size of any report, in characters. */
export const MAX_REPORT_LENGTH = 8000

export interface Fitting {
  /** Joins the items that are shown. Default: a line each. */
  join?: (items: string[]) => string
  /** How many items there are, if only the first of them are given. */
  total?: number
  /** Says how many items were left out, and how to get them. */
  rest: (count: number) => string
}

/** As many of the items as fit in `room` characters, and a note about the others. */
export function truncateList(items: string[], room: number, fitting: Fitting): string {
  const { join = (shown) => shown.join('\n'), total = items.length, rest } = fitting
  const upTo = (count: number): string =>
    [count > 0 && join(items.slice(0, count)), count < total && rest(total - count)]
      .filter(Boolean)
      .join('\n\n')
  let count = 0
  for (let length = 0; count < items.length && length <= room; count++) {
    length += (items[count]?.length ?? 0) + 1
  }
  while (count > 0 && upTo(count).length > room) count--
  return upTo(count)
}
