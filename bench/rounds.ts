/** For each contender, its figure in each round. */
export type Results<Name extends string> = Record<Name, number[]>

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 9)

/**
 * Measures every contender in each round, each round starting with another one, because a
 * machine's speed drifts. A first round warms them up and is not counted.
 */
export async function alternate<Name extends string>(
  names: Name[],
  measure: (name: Name) => Promise<number>,
): Promise<Results<Name>> {
  const results = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Results<Name>
  for (const name of names) await measure(name)
  for (let round = 0; round < ROUNDS; round++) {
    const first = round % names.length
    for (const name of [...names.slice(first), ...names.slice(0, first)]) {
      results[name].push(await measure(name))
    }
  }
  return results
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN
}

/** The median of the ratios within each round, and their range. */
export function ratio(values: number[], baseline: number[]): string {
  const ratios = values.map((value, round) => value / (baseline[round] as number))
  return `${median(ratios).toFixed(2)}× (${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)})`
}
