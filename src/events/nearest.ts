/**
 * The candidate that needs the fewest edits to become `name`, for "did you mean" messages. It gives
 * none if even that one is too different for `name` to be a slip.
 */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let fewest = Number.POSITIVE_INFINITY
  for (const candidate of candidates) {
    const [given, known] = [name.toLowerCase(), candidate.toLowerCase()]
    const edits = distance(given, known)
    if (edits < fewest && isClose(given, known, edits)) [best, fewest] = [candidate, edits]
  }
  return best
}

/** Two swapped letters take two edits. A name that was shortened or lengthened may take many. */
function isClose(a: string, b: string, edits: number): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a]
  const allowed = long.length < 4 ? 1 : Math.max(2, long.length / 3)
  return edits <= allowed || (short.length >= 3 && long.includes(short))
}

function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column)
  for (let line = 0; line < from.length; line++) {
    let diagonal = line
    let left = line + 1
    row = row.map((above, column) => {
      if (column === 0) return left
      left = Math.min(above + 1, left + 1, diagonal + (from[line] === to[column - 1] ? 0 : 1))
      diagonal = above
      return left
    })
  }
  return row[to.length] ?? 0
}
