/** The entries of a section of the configuration, without those that a later source turned off. */
export function activeEntries<Value>(
  section: Record<string, Value | false | null | undefined> | undefined,
): [string, Value][] {
  return Object.entries(section || {}).filter(
    (entry): entry is [string, Value] => entry[1] !== false && entry[1] != null,
  )
}

/** The same, as an object. */
export function activeFields<Value>(
  section: Record<string, Value | false | null | undefined> | undefined,
): Record<string, Value> {
  return Object.fromEntries(activeEntries(section))
}
