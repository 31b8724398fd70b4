/** The candidate that needs the fewest edits to become `name`, for "did you mean" messages. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let fewest = Number.POSITIVE_INFINITY
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < fewest) [best, fewest] = [candidate, edits]
  }
  return best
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
