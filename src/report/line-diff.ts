export interface DiffLine {
  /** `…` stands for a run of unchanged lines. */
  sign: ' ' | '-' | '+' | '…'
  text: string
}

/** Past this many pairs of lines, the changed stretch is shown as replaced whole. */
const MAX_CELLS = 4_000_000
const CONTEXT = 2

const signed = (sign: DiffLine['sign'], lines: string[]): DiffLine[] =>
  lines.map((text) => ({ sign, text }))

/** Aligns two lists of lines by their longest common subsequence. */
function align(before: string[], after: string[]): DiffLine[] {
  const width = after.length + 1
  if (before.length * width > MAX_CELLS) return [...signed('-', before), ...signed('+', after)]
  const lengths = new Uint16Array((before.length + 1) * width)
  const common = (i: number, j: number): number => lengths[i * width + j] ?? 0
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      lengths[i * width + j] =
        before[i] === after[j]
          ? common(i + 1, j + 1) + 1
          : Math.max(common(i + 1, j), common(i, j + 1))
    }
  }
  const lines: DiffLine[] = []
  let i = 0
  let j = 0
  while (i < before.length && j < after.length) {
    const sign = before[i] === after[j] ? ' ' : common(i + 1, j) >= common(i, j + 1) ? '-' : '+'
    lines.push({ sign, text: (sign === '+' ? after[j] : before[i]) as string })
    if (sign !== '+') i++
    if (sign !== '-') j++
  }
  return [...lines, ...signed('-', before.slice(i)), ...signed('+', after.slice(j))]
}

/** Every line of both texts, marked as kept, removed or added. */
export function diffLines(before: string[], after: string[]): DiffLine[] {
  const shorter = Math.min(before.length, after.length)
  let start = 0
  while (start < shorter && before[start] === after[start]) start++
  let end = 0
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++
  return [
    ...signed(' ', before.slice(0, start)),
    ...align(before.slice(start, before.length - end), after.slice(start, after.length - end)),
    ...signed(' ', before.slice(before.length - end)),
  ]
}

/** Folds away what is not near a change. */
export function foldUnchanged(lines: DiffLine[]): DiffLine[] {
  const isNear = (at: number): boolean =>
    lines.slice(Math.max(at - CONTEXT, 0), at + CONTEXT + 1).some(({ sign }) => sign !== ' ')
  return lines.flatMap((line, at): DiffLine[] => {
    if (isNear(at)) return [line]
    return at === 0 || isNear(at - 1) ? [{ sign: '…', text: '' }] : []
  })
}
