import { nearest } from '../events/nearest.ts'

/** The sentence to append to an error about an unknown name; empty if there are no candidates. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  // The name may come from a URL, and the comparison's cost grows with its length.
  const best = nearest(name.slice(0, 100), candidates)
  return best === undefined ? '' : ` Did you mean "${best}"?`
}
